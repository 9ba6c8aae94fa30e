#include "client/command/import/gltf_material.h"

#include <farlight_gl.h>
#include <math.h>
#include <string.h>

#include "client/command/import/colors.h"
#include "client/command/import/textures.h"
#include "client/command/import/verdict.h"

/* What has been made of a texture. */
struct texture_memo {
    bool loaded[2]; /* Without alpha, and with it. */
    int32_t images[2];
    bool averaged;
    float mean[4];
};

static struct texels decode_texture(struct gltf *gltf, const json_t *texture)
{
    const json_t *image =
        gltf_follow(gltf, gltf_extension(texture, "EXT_texture_webp"), "source", "images");
    image = image ? image : gltf_follow(gltf, texture, "source", "images");
    if (!image) {
        const char *kind =
            json_object_iter_key(json_object_iter(json_object_get(texture, "extensions")));
        warn_once("drawing without a texture that %s%s", kind ? "needs " : "has no image",
                  kind ? kind : "");
        return (struct texels){0};
    }
    const char *uri = json_string_value(json_object_get(image, "uri"));
    const char *name = json_string_value(json_object_get(image, "name"));
    name = uri && strncmp(uri, "data:", 5) ? uri : (name && *name ? name : "inside it");
    struct bytes file = {0};
    if (!uri) {
        struct span span = gltf_view(gltf, gltf_follow(gltf, image, "bufferView", "bufferViews"));
        need_memory(bytes_append(&file, span.data, span.size));
    }
    struct texels texels =
        texels_decode(!uri || gltf_load_uri(gltf, uri, &file) ? &file : NULL, name);
    bytes_destroy(&file);
    return texels;
}

static uint32_t wrap_mode(const json_t *sampler, const char *key)
{
    size_t mode = gltf_size(sampler, key);
    return mode == GL_CLAMP_TO_EDGE || mode == GL_MIRRORED_REPEAT ? mode : GL_REPEAT;
}

/* Many files have a texture of the same image and sampler for each material. */
static struct texture_memo *memo_of(struct gltf *gltf, const json_t *texture)
{
    const json_t *textures = json_object_get(gltf->tree, "textures");
    size_t first = 0;
    while (!json_equal(json_array_get(textures, first), texture))
        first++;
    bool fresh;
    return gltf_memo(gltf, json_array_get(textures, first), sizeof(struct texture_memo), &fresh);
}

static int32_t image_of(struct gltf *gltf, const json_t *info, bool with_alpha)
{
    const json_t *texture = gltf_follow(gltf, info, "index", "textures");
    if (!texture)
        return NO_IMAGE;
    struct texture_memo *memo = memo_of(gltf, texture);
    if (!memo->loaded[with_alpha]) {
        const json_t *sampler = gltf_follow(gltf, texture, "sampler", "samplers");
        const struct image wanted = {
            .wrap = {wrap_mode(sampler, "wrapS"), wrap_mode(sampler, "wrapT")},
            .blocky = gltf_size(sampler, "magFilter") == GL_NEAREST,
            .alpha_mode = with_alpha ? ALPHA_BLEND : ALPHA_OPAQUE};
        memo->images[with_alpha] =
            image_add(&gltf->builder->model, wanted, decode_texture(gltf, texture));
        memo->loaded[with_alpha] = true;
    }
    return memo->images[with_alpha];
}

/* A part has one finish, so a map of it counts by its mean. That is 1 if there is no map. */
static const float *mean_of(struct gltf *gltf, const json_t *object, const char *key)
{
    static const float ones[] = {1, 1, 1, 1};
    const json_t *texture = gltf_follow(gltf, json_object_get(object, key), "index", "textures");
    if (!texture)
        return ones;
    struct texture_memo *memo = memo_of(gltf, texture);
    if (!memo->averaged)
        texels_average(decode_texture(gltf, texture), memcpy(memo->mean, ones, sizeof ones));
    memo->averaged = true;
    return memo->mean;
}

static struct mapping mapping_of(const json_t *info)
{
    const json_t *transform = gltf_extension(info, "KHR_texture_transform");
    double offset[2] = {0, 0}, scale[2] = {1, 1}, angle = gltf_number(transform, "rotation", 0);
    gltf_numbers(transform, "offset", offset, 2);
    gltf_numbers(transform, "scale", scale, 2);
    return (struct mapping){
        gltf_size(json_object_get(transform, "texCoord") ? transform : info, "texCoord"),
        {{scale[0] * cos(angle), scale[1] * sin(angle), offset[0]},
         {-scale[0] * sin(angle), scale[1] * cos(angle), offset[1]}}};
}

static bool same_mapping(const struct mapping *one, const struct mapping *other)
{
    bool same = one->set == other->set;
    for (int i = 0; i < 6; i++)
        same &= one->rows[i / 3][i % 3] == other->rows[i / 3][i % 3];
    return same;
}

static void read_base(struct gltf *gltf, struct gltf_material *result, const json_t *object,
                      const char *factor_key, const char *texture_key)
{
    struct material *material = &result->material;
    double factor[4] = {1, 1, 1, 1};
    gltf_numbers(object, factor_key, factor, 4);
    for (int i = 0; i < 3; i++) {
        result->tint[i] = saturate(factor[i]);
        material->color[i] = shown_of(factor[i]);
    }
    bool with_alpha = material->alpha_mode != ALPHA_OPAQUE;
    material->color[3] = with_alpha ? saturate(factor[3]) : 1;
    material->image = image_of(gltf, json_object_get(object, texture_key), with_alpha);
    result->mapping = mapping_of(json_object_get(object, texture_key));
}

static void read_metal_and_roughness(struct gltf *gltf, struct gltf_material *result,
                                     const json_t *object)
{
    read_base(gltf, result, object, "baseColorFactor", "baseColorTexture");
    if (result->material.unlit)
        return;
    const float *mean = mean_of(gltf, object, "metallicRoughnessTexture");
    result->share =
        set_finish(&result->material, saturate(gltf_number(object, "metallicFactor", 1) * mean[2]),
                   saturate(gltf_number(object, "roughnessFactor", 1) * mean[1]));
}

/* In this older way of saying it, a metal is black and has its colour as the specular one. */
static void read_specular_and_gloss(struct gltf *gltf, struct gltf_material *result,
                                    const json_t *object)
{
    static const char map_key[] = "specularGlossinessTexture";
    struct material *material = &result->material;
    read_base(gltf, result, object, "diffuseFactor", "diffuseTexture");
    const float *mean = mean_of(gltf, object, map_key);
    const float *diffuse_mean = mean_of(gltf, object, "diffuseTexture");
    double factor[3] = {1, 1, 1};
    gltf_numbers(object, "specularFactor", factor, 3);
    float specular[3];
    for (int i = 0; i < 3; i++)
        specular[i] = saturate(factor[i]) * amount_of(mean[i]);
    float diffuse = brightest(result->tint) * amount_of(brightest(diffuse_mean));
    float metalness = 0;
    if (brightest(specular) > MAX(4 * diffuse, 0.15F) && !material->unlit) {
        const json_t *map = json_object_get(object, map_key);
        metalness = 1;
        material->image = image_of(gltf, map, false);
        result->mapping = mapping_of(map);
        for (int i = 0; i < 3; i++) {
            result->tint[i] = saturate(factor[i]);
            material->color[i] = shown_of(factor[i]);
        }
    }
    float gloss = saturate(gltf_number(object, "glossinessFactor", 1) * mean[3]);
    result->share = material->unlit ? 1 : set_finish(material, metalness, 1 - gloss);
}

static void read_emission(struct gltf *gltf, struct gltf_material *result, const json_t *source)
{
    struct material *material = &result->material;
    const json_t *strength = gltf_extension(source, "KHR_materials_emissive_strength");
    const json_t *info = json_object_get(source, "emissiveTexture");
    double factor[3] = {0};
    gltf_numbers(source, "emissiveFactor", factor, 3);
    for (int i = 0; i < 3; i++)
        material->emission[i] = shown_of(factor[i] * gltf_number(strength, "emissiveStrength", 1));
    if (!info || !brightest(material->emission))
        return;
    struct mapping mapping = mapping_of(info);
    if (material->image == NO_IMAGE)
        result->mapping = mapping;
    if (same_mapping(&mapping, &result->mapping))
        material->emission_image = image_of(gltf, info, false);
    else
        warn_once("drawing without an emissive texture that lies otherwise than the colour's");
    if (material->emission_image == NO_IMAGE)
        memset(material->emission, 0, sizeof material->emission);
}

static void read_material(struct gltf *gltf, struct gltf_material *result, const json_t *source)
{
    struct material *material = &result->material;
    material->coloring = ONE_COLOR;
    material->sides =
        json_is_true(json_object_get(source, "doubleSided")) ? SIDES_BOTH : SIDES_FRONT;
    material->unlit = gltf_extension(source, "KHR_materials_unlit") != NULL;
    material->alpha_cutoff = (float)gltf_number(source, "alphaCutoff", 0.5);
    if (gltf_says(source, "alphaMode", "MASK"))
        material->alpha_mode = ALPHA_MASK;
    else if (gltf_says(source, "alphaMode", "BLEND"))
        material->alpha_mode = ALPHA_BLEND;

    const json_t *glossy = gltf_extension(source, "KHR_materials_pbrSpecularGlossiness");
    if (glossy)
        read_specular_and_gloss(gltf, result, glossy);
    else
        read_metal_and_roughness(gltf, result, json_object_get(source, "pbrMetallicRoughness"));
    if (material->unlit)
        return;
    const json_t *glass = gltf_extension(source, "KHR_materials_transmission");
    if (glass && !material->metal)
        set_transmission(material, saturate(gltf_number(glass, "transmissionFactor", 0) *
                                            mean_of(gltf, glass, "transmissionTexture")[0]));
    for (int i = 0; i < 3; i++)
        material->color[i] *= result->share;
    read_emission(gltf, result, source);
}

const struct gltf_material *gltf_material(struct gltf *gltf, const json_t *source)
{
    bool fresh;
    struct gltf_material *result =
        gltf_memo(gltf, source ? source : json_null(), sizeof *result, &fresh);
    if (fresh)
        *result = (struct gltf_material){PLAIN_MATERIAL, .tint = {1, 1, 1}, .share = 1};
    if (fresh && source)
        read_material(gltf, result, source);
    return result;
}

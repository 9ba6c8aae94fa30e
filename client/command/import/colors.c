#include "client/command/import/colors.h"

#include <math.h>

float shown_of(double amount)
{
    float value = saturate(amount);
    return value <= 0.0031308F ? 12.92F * value : 1.055F * powf(value, 1 / 2.4F) - 0.055F;
}

float amount_of(double shown)
{
    float value = saturate(shown);
    return value <= 0.04045F ? value / 12.92F : powf((value + 0.055F) / 1.055F, 2.4F);
}

float set_finish(struct material *material, float metalness, float roughness)
{
    /* The exponent of the Blinn lobe that is as wide as the microfacet one, for values that a
     * screen shows and not for amounts of light. */
    float width = MAX(roughness * roughness, 0.01F);
    material->shininess = CLAMP((2 / (width * width) - 2) / 2.2F, 6, 128);
    float of_paint = 0.5F - 0.42F * roughness, of_metal = 1 - 0.7F * roughness;
    for (int i = 0; i < 3; i++)
        material->specular[i] = of_paint + metalness * (of_metal * material->color[i] - of_paint);
    material->has_finish = true;
    material->metal = metalness > 0.5F;
    return 1 - metalness * (0.55F - 0.33F * roughness);
}

/* Clear glass keeps enough of its surface to be seen, and stained glass enough to tint. */
void set_transmission(struct material *material, float transmission)
{
    const float *color = material->color;
    float clearness = 0.4F + 0.42F * MIN(color[0], MIN(color[1], color[2]));
    material->color[3] *= 1 - transmission * clearness;
    if (transmission > 0)
        material->alpha_mode = ALPHA_BLEND;
}

void infer_alpha_mode(struct material *material, const struct image *image)
{
    material->alpha_mode = image ? image->alpha_mode : ALPHA_OPAQUE;
    if (material->color[3] < 1)
        material->alpha_mode = ALPHA_BLEND;
}

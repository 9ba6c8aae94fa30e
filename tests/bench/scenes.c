#include "tests/bench/scenes.h"

#define GL_GLEXT_PROTOTYPES
#include <GL/gl.h>
#include <math.h>
#include <string.h>

enum {
    LIGHTS = 8,
    OBJECT_COLUMNS = 50,
    OBJECT_ROWS = 40,
    OBJECT_LIST = 1,
    FILL_LAYERS = 8,
    TEXTURE_SIDE = 512,
};

static void set_hue(GLenum face, float turn)
{
    float color[4] = {0.6F + 0.3F * cosf(turn), 0.6F + 0.3F * cosf(turn - 2.1F),
                      0.6F + 0.3F * cosf(turn + 2.1F), 1};
    glMaterialfv(face, GL_AMBIENT_AND_DIFFUSE, color);
}

static void send_triangles(const struct mesh *mesh)
{
    glBegin(GL_TRIANGLES);
    for (size_t i = 0; i < 3 * mesh->triangle_count; i++) {
        const struct vertex *vertex = &mesh->vertices[mesh->indices[i]];
        glNormal3fv(vertex->normal);
        glVertex3fv(vertex->position);
    }
    glEnd();
}

static void draw_buffers(const struct scene *scene, unsigned frame)
{
    (void)frame;
    glDrawElements(GL_TRIANGLES, (GLsizei)(3 * scene->triangle_count), GL_UNSIGNED_INT, NULL);
}

static void draw_immediate(const struct scene *scene, unsigned frame)
{
    (void)frame;
    send_triangles(&scene->mesh);
}

static void draw_objects(const struct scene *scene, unsigned frame)
{
    (void)scene;
    for (unsigned i = 0; i < OBJECT_COLUMNS * OBJECT_ROWS; i++) {
        unsigned column = i % OBJECT_COLUMNS, row = i / OBJECT_COLUMNS;
        glPushMatrix();
        glTranslatef(((float)column - 24.5F) * 0.056F, ((float)row - 19.5F) * 0.046F,
                     0.05F * sinf((float)i));
        glRotatef((float)(7 * i + 3 * frame), 1, 0.5F, 0.2F);
        glScalef(0.026F, 0.026F, 0.026F);
        set_hue(GL_FRONT, 0.37F * (float)i);
        glCallList(OBJECT_LIST);
        glPopMatrix();
    }
}

/* The quads face the camera, so that each covers the whole picture and passes the depth test. */
static void draw_fill(const struct scene *scene, unsigned frame)
{
    static const float corners[4][2] = {{-1, -1}, {1, -1}, {1, 1}, {-1, 1}};
    (void)scene;
    glLoadIdentity();
    for (unsigned layer = 0; layer < FILL_LAYERS; layer++) {
        float distance = 3.4F - 0.15F * (float)layer + 0.05F * sinf(0.1F * (float)frame);
        set_hue(GL_FRONT, (float)layer);
        glBegin(GL_QUADS);
        glNormal3f(0, 0, 1);
        for (unsigned i = 0; i < 4; i++)
            glVertex3f(corners[i][0] * distance * 0.65F, corners[i][1] * distance * 0.37F,
                       -distance);
        glEnd();
    }
}

/* The floor reaches from under the camera to the far plane, and fills nearly all of the picture. */
static void draw_floor(const struct scene *scene, unsigned frame)
{
    static const float corners[4][2] = {{-1, 1}, {1, 1}, {1, -1}, {-1, -1}};
    (void)scene;
    glLoadIdentity();
    glRotatef(22, 1, 0, 0);
    glRotatef(0.5F * (float)frame, 0, 1, 0);
    for (unsigned pass = 0; pass < 2; pass++) {
        (pass ? glEnable : glDisable)(GL_BLEND);
        glBegin(GL_QUADS);
        glColor3f(0.6F - 0.3F * (float)pass, 0.4F, 0.3F + 0.2F * (float)pass);
        for (unsigned i = 0; i < 4; i++) {
            glTexCoord2f(6 * corners[i][0], 6 * corners[i][1]);
            glVertex3f(12 * corners[i][0], -0.8F, 12 * corners[i][1]);
        }
        glEnd();
    }
}

static void make_texture(const struct mesh *mesh)
{
    static uint8_t texels[TEXTURE_SIDE][TEXTURE_SIDE][3];
    (void)mesh;
    for (unsigned y = 0; y < TEXTURE_SIDE; y++)
        for (unsigned x = 0; x < TEXTURE_SIDE; x++)
            for (unsigned c = 0; c < 3; c++)
                texels[y][x][c] =
                    (uint8_t)((x / 64 + y / 64) % 2 * 128 + (x * (3 + c) ^ y * 5) % 128);
    glTexParameteri(GL_TEXTURE_2D, GL_GENERATE_MIPMAP, GL_TRUE);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_LINEAR_MIPMAP_LINEAR);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGB8, TEXTURE_SIDE, TEXTURE_SIDE, 0, GL_RGB, GL_UNSIGNED_BYTE,
                 texels);
    glEnable(GL_TEXTURE_2D);
    glDisable(GL_LIGHTING);
    glDepthFunc(GL_LEQUAL);
    glBlendFunc(GL_ONE, GL_ONE);
}

static void fill_buffers(const struct mesh *mesh)
{
    GLuint buffers[2];
    glGenBuffers(2, buffers);
    glBindBuffer(GL_ARRAY_BUFFER, buffers[0]);
    glBufferData(GL_ARRAY_BUFFER, (GLsizeiptr)(mesh->vertex_count * sizeof(struct vertex)),
                 mesh->vertices, GL_STATIC_DRAW);
    glBindBuffer(GL_ELEMENT_ARRAY_BUFFER, buffers[1]);
    glBufferData(GL_ELEMENT_ARRAY_BUFFER, (GLsizeiptr)(mesh->triangle_count * sizeof(uint32_t[3])),
                 mesh->indices, GL_STATIC_DRAW);
    glVertexPointer(3, GL_FLOAT, sizeof(struct vertex), NULL);
    /* NOLINTNEXTLINE(performance-no-int-to-ptr): GL takes a buffer's offset as a pointer. */
    glNormalPointer(GL_FLOAT, sizeof(struct vertex), (void *)offsetof(struct vertex, normal));
    glEnableClientState(GL_VERTEX_ARRAY);
    glEnableClientState(GL_NORMAL_ARRAY);
}

static void compile_list(const struct mesh *mesh)
{
    glNewList(OBJECT_LIST, GL_COMPILE);
    send_triangles(mesh);
    glEndList();
}

static void set_up_lights(void)
{
    glEnable(GL_LIGHTING);
    glEnable(GL_NORMALIZE);
    glLightModeli(GL_LIGHT_MODEL_LOCAL_VIEWER, GL_TRUE);
    for (unsigned i = 0; i < LIGHTS; i++) {
        GLenum light = GL_LIGHT0 + i;
        float turn = (float)i * 0.785F;
        float color[4] = {0.21F + 0.12F * cosf(turn), 0.21F + 0.12F * cosf(turn - 2.1F),
                          0.21F + 0.12F * cosf(turn + 2.1F), 1};
        glEnable(light);
        glLightfv(light, GL_DIFFUSE, color);
        glLightfv(light, GL_SPECULAR, color);
        glLightf(light, GL_SPOT_CUTOFF, 50);
        glLightf(light, GL_SPOT_EXPONENT, 4);
        glLightf(light, GL_LINEAR_ATTENUATION, 0.05F);
        glLightf(light, GL_QUADRATIC_ATTENUATION, 0.01F);
    }
    set_hue(GL_FRONT, 0.6F);
    set_hue(GL_BACK, 3.5F);
    glMaterialfv(GL_FRONT_AND_BACK, GL_SPECULAR, (float[]){0.8F, 0.8F, 0.8F, 1});
    glMaterialf(GL_FRONT_AND_BACK, GL_SHININESS, 40);
}

static void set_up_view(const struct scene_options *options)
{
    double top = 0.36, right = top * options->width / options->height;
    glViewport(0, 0, options->width, options->height);
    glMatrixMode(GL_PROJECTION);
    glFrustum(-right, right, -top, top, 1, 10);
    glMatrixMode(GL_MODELVIEW);
    glEnable(GL_DEPTH_TEST);
    if (options->two_sided)
        glLightModeli(GL_LIGHT_MODEL_TWO_SIDE, GL_TRUE);
    else
        glEnable(GL_CULL_FACE);
}

/* Only Mesa can draw it. */
static void attach_shader(GLuint program, GLenum kind, const char *text)
{
    GLuint shader = glCreateShader(kind);
    glShaderSource(shader, 1, &text, NULL);
    glCompileShader(shader);
    glAttachShader(program, shader);
}

/* The first may be NULL. */
static void use_shaders(const char *vertex, const char *fragment)
{
    GLuint program = glCreateProgram();
    if (vertex)
        attach_shader(program, GL_VERTEX_SHADER, vertex);
    attach_shader(program, GL_FRAGMENT_SHADER, fragment);
    glLinkProgram(program);
    glUseProgram(program);
}

static void fill_buffers_and_shade(const struct mesh *mesh)
{
    use_shaders(NULL, "void main() { gl_FragColor = gl_Color * vec4(1.0, 0.9, 0.8, 1.0); }");
    fill_buffers(mesh);
}

/* The equation for these lights, with none of the cases that they do not need. */
static void fill_buffers_and_light_pixels(const struct mesh *mesh)
{
    use_shaders("varying vec3 point, normal;"
                "void main() {"
                "    point = vec3(gl_ModelViewMatrix * gl_Vertex);"
                "    normal = normalize(gl_NormalMatrix * gl_Normal);"
                "    gl_Position = ftransform();"
                "}",
                "varying vec3 point, normal;"
                "void main() {"
                "    vec3 n = normalize(normal), v = normalize(-point);"
                "    vec3 sum = gl_FrontLightModelProduct.sceneColor.rgb;"
                "    for (int i = 0; i < 8; i++) {"
                "        vec3 l = gl_LightSource[i].position.xyz - point;"
                "        float d = length(l);"
                "        l /= d;"
                "        float c = dot(-l, normalize(gl_LightSource[i].spotDirection));"
                "        float spot = c < gl_LightSource[i].spotCosCutoff"
                "            ? 0.0 : pow(c, gl_LightSource[i].spotExponent);"
                "        float facing = max(dot(n, l), 0.0);"
                "        float gloss = facing > 0.0 ? pow(max(dot(n, normalize(l + v)), 0.0),"
                "                                         gl_FrontMaterial.shininess) : 0.0;"
                "        sum += (facing * gl_FrontLightProduct[i].diffuse.rgb +"
                "                gloss * gl_FrontLightProduct[i].specular.rgb) * spot /"
                "               (gl_LightSource[i].constantAttenuation +"
                "                d * (gl_LightSource[i].linearAttenuation +"
                "                     d * gl_LightSource[i].quadraticAttenuation));"
                "    }"
                "    gl_FragColor = vec4(sum, 1.0);"
                "}");
    fill_buffers(mesh);
}

static const struct recipe {
    const char *name;
    unsigned around; /* The torus's grid. */
    unsigned across;
    double ripple;
    void (*upload)(const struct mesh *mesh);
    void (*draw)(const struct scene *scene, unsigned frame);
} recipes[] = {
    {"mesh-10k", 100, 50, 0.05, fill_buffers, draw_buffers},
    {"mesh-100k", 250, 200, 0.05, fill_buffers, draw_buffers},
    {"mesh-1m", 1000, 500, 0.05, fill_buffers, draw_buffers},
    {"mesh-10m", 2500, 2000, 0.05, fill_buffers, draw_buffers},
    {"objects", 12, 12, 0, compile_list, draw_objects},
    {"immediate", 250, 200, 0.05, NULL, draw_immediate},
    {"fill", 3, 3, 0, NULL, draw_fill},
    {"textured", 3, 3, 0, make_texture, draw_floor},
    {"shader", 100, 50, 0.05, fill_buffers_and_shade, draw_buffers},
    {"lighting-shader", 250, 200, 0.05, fill_buffers_and_light_pixels, draw_buffers},
    {NULL, 0, 0, 0, fill_buffers, draw_buffers}, /* Any other name is a file's. */
};

bool scene_init(struct scene *scene, const struct scene_options *options)
{
    const struct recipe *recipe = recipes;
    while (recipe->name && strcmp(recipe->name, options->name) != 0)
        recipe++;
    struct mesh mesh;
    if (!(recipe->name ? mesh_init_torus(&mesh, recipe->around, recipe->across, recipe->ripple)
                       : mesh_init_obj(&mesh, options->name)))
        return false;
    if (options->shuffled)
        mesh_shuffle(&mesh);

    *scene = (struct scene){recipe->draw, mesh, mesh.triangle_count};
    set_up_view(options);
    set_up_lights();
    if (recipe->upload) {
        recipe->upload(&mesh);
        mesh_destroy(&scene->mesh);
    }
    return true;
}

void scene_destroy(struct scene *scene)
{
    mesh_destroy(&scene->mesh);
}

void scene_draw(const struct scene *scene, unsigned frame)
{
    float time = 0.05F * (float)frame;
    glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
    glLoadIdentity();
    glTranslatef(0, 0, -2.95F);
    glRotatef(-25 + 8 * sinf(time), 1, 0, 0);
    glRotatef(15 * cosf(0.7F * time), 0, 1, 0);
    for (unsigned i = 0; i < LIGHTS; i++) {
        float turn = time + (float)i * 0.785F;
        float x = 2.2F * cosf(turn), y = 2.2F * sinf(turn), z = i % 2 ? 1.5F : 2.8F;
        glLightfv(GL_LIGHT0 + i, GL_POSITION, (float[]){x, y, z, 1});
        glLightfv(GL_LIGHT0 + i, GL_SPOT_DIRECTION, (float[]){-x, -y, -z});
    }
    scene->draw(scene, frame);
    glFinish();
}

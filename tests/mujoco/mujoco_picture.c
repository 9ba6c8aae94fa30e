/* Renders a MuJoCo model through OSMesa, knowing nothing of farlight. It writes the second of two
 * pictures to standard output: RGB bytes, and then float depths. */
#include <GL/osmesa.h>
#include <mujoco/mujoco.h>
#include <stdio.h>

enum {
    WIDTH = 200,
    HEIGHT = 150,
    MAX_SHAPES = 100,
};

int main(int count, char **arguments)
{
    static unsigned char window[WIDTH * HEIGHT * 4], colors[WIDTH * HEIGHT * 3];
    static float depths[WIDTH * HEIGHT];
    char error[200] = "no model was named";
    mjModel *model = count > 1 ? mj_loadXML(arguments[1], NULL, error, sizeof error) : NULL;
    OSMesaContext gl = OSMesaCreateContextExt(OSMESA_RGBA, 24, 8, 8, NULL);
    if (!model || !gl || !OSMesaMakeCurrent(gl, window, GL_UNSIGNED_BYTE, WIDTH, HEIGHT)) {
        fprintf(stderr, "%s\n", model ? "no context" : error);
        return 1;
    }
    static mjvScene scene;
    static mjrContext context;
    mjvCamera camera;
    mjvOption options;
    mjData *data = mj_makeData(model);
    mjv_defaultCamera(&camera);
    mjv_defaultOption(&options);
    mjv_makeScene(model, &scene, MAX_SHAPES);
    mjr_makeContext(model, &context, mjFONTSCALE_100);
    mjr_setBuffer(mjFB_OFFSCREEN, &context);
    mj_forward(model, data);

    const mjrRect whole = {0, 0, WIDTH, HEIGHT};
    camera.distance = 3.5;
    camera.elevation = -18;
    for (int frame = 0; frame < 2; frame++) {
        camera.azimuth += 10;
        mjv_updateScene(model, data, &options, NULL, &camera, mjCAT_ALL, &scene);
        mjr_render(whole, &scene, &context);
        mjr_readPixels(colors, depths, whole, &context);
    }
    mjr_freeContext(&context);
    OSMesaDestroyContext(gl);
    return fwrite(colors, sizeof colors, 1, stdout) + fwrite(depths, sizeof depths, 1, stdout) != 2;
}

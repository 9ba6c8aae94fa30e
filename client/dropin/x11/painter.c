#include "client/dropin/x11/painter.h"

#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/socket.h>
#include <unistd.h>
#include <xcb/shm.h>

#include "client/dropin/common/process.h"
#include "client/dropin/x11/layout.h"
#include "proto/base/descriptor.h"

/* One to each X server that has painters, since a server takes only a few hundred clients. */
struct connection {
    struct connection *next;
    char *name; /* Owned. */
    pid_t process;
    xcb_connection_t *xcb;    /* Owned. */
    struct descriptor socket; /* xcb's. */
    int users;
};

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static struct connection *connections;

struct painter {
    struct connection *connection;
    struct painter_target target;
    struct layout layout;
    xcb_gcontext_t graphics;
    bool can_share;

    uint8_t *image; /* Owned, and mapped. */
    size_t image_size;
    int width;
    xcb_shm_seg_t segment; /* The image as the server knows it, or 0 if it is not shared. */
};

static struct connection *connection_new(const char *name)
{
    struct connection *connection = calloc(1, sizeof *connection);
    if (!connection)
        return NULL;
    unsigned reserved = standard_streams_reserve();
    xcb_connection_t *xcb = xcb_connect(name, NULL);
    standard_streams_release(reserved);
    *connection = (struct connection){connections,
                                      strdup(name),
                                      getpid(),
                                      xcb,
                                      descriptor_watch(xcb_get_file_descriptor(xcb)),
                                      0};
    if (connection->name && !xcb_connection_has_error(connection->xcb))
        return connections = connection;
    xcb_disconnect(connection->xcb);
    free(connection->name);
    free(connection);
    return NULL;
}

/* A child of fork must leave its parent's connection alone, and the program may have closed it. */
static bool connection_is_usable(const struct connection *connection)
{
    return connection->process == getpid() && descriptor_get(&connection->socket) >= 0;
}

static struct connection *connection_acquire(const char *name)
{
    pthread_mutex_lock(&lock);
    struct connection *connection = connections;
    while (connection && (!connection_is_usable(connection) || strcmp(connection->name, name) != 0))
        connection = connection->next;
    if (!connection)
        connection = connection_new(name);
    if (connection)
        connection->users++;
    pthread_mutex_unlock(&lock);
    return connection;
}

static void connection_release(struct connection *connection)
{
    pthread_mutex_lock(&lock);
    if (--connection->users == 0) {
        struct connection **link = &connections;
        while (*link != connection)
            link = &(*link)->next;
        *link = connection->next;
        xcb_disconnect(connection->xcb);
        free(connection->name);
        free(connection);
    }
    pthread_mutex_unlock(&lock);
}

/* Waits for a request, and says whether it succeeded. */
static bool succeeds(xcb_connection_t *xcb, xcb_void_cookie_t request)
{
    xcb_generic_error_t *error = xcb_request_check(xcb, request);
    bool fine = !error;
    free(error);
    return fine;
}

/* Memory is shared by passing a descriptor. Unlike a System V key, that works from a container,
 * and cannot name a stranger's segment on another machine. */
static bool can_share_memory(xcb_connection_t *xcb)
{
    int family = 0;
    socklen_t size = sizeof family;
    getsockopt(xcb_get_file_descriptor(xcb), SOL_SOCKET, SO_DOMAIN, &family, &size);
    const xcb_query_extension_reply_t *extension = xcb_get_extension_data(xcb, &xcb_shm_id);
    return family == AF_UNIX && extension && extension->present;
}

struct painter *painter_new(const char *display_name, const struct painter_target *target)
{
    struct painter *painter = calloc(1, sizeof *painter);
    if (painter)
        painter->connection = connection_acquire(display_name);
    if (!painter || !painter->connection) {
        free(painter);
        return NULL;
    }
    xcb_connection_t *xcb = painter->connection->xcb;
    painter->target = *target;
    painter->can_share = can_share_memory(xcb);
    painter->graphics = xcb_generate_id(xcb);
    if (succeeds(xcb, xcb_create_gc_checked(xcb, painter->graphics, target->id, 0, NULL)) &&
        layout_init(&painter->layout, xcb_get_setup(xcb), target->depth, target->masks))
        return painter;
    painter_free(painter);
    return NULL;
}

static void drop_image(struct painter *painter)
{
    xcb_connection_t *xcb = painter->connection->xcb;
    if (painter->segment)
        succeeds(xcb, xcb_shm_detach_checked(xcb, painter->segment));
    if (painter->image)
        munmap(painter->image, painter->image_size);
    painter->segment = 0;
    painter->image = NULL;
    painter->image_size = 0;
}

void painter_free(struct painter *painter)
{
    if (!painter)
        return;
    if (connection_is_usable(painter->connection)) {
        xcb_connection_t *xcb = painter->connection->xcb;
        drop_image(painter);
        succeeds(xcb, xcb_free_gc_checked(xcb, painter->graphics));
        connection_release(painter->connection);
    }
    free(painter);
}

/* Takes the descriptor. A server that refuses once is not asked again. */
static void share_image(struct painter *painter, int memory)
{
    xcb_connection_t *xcb = painter->connection->xcb;
    xcb_shm_seg_t segment = xcb_generate_id(xcb);
    painter->can_share = succeeds(xcb, xcb_shm_attach_fd_checked(xcb, segment, memory, true));
    painter->segment = painter->can_share ? segment : 0;
}

static bool make_image(struct painter *painter, size_t size)
{
    drop_image(painter);
    int memory = descriptor_adopt(memfd_create("farlight-frame", MFD_CLOEXEC)).number;
    if (memory < 0)
        return false;
    void *image = MAP_FAILED;
    if (ftruncate(memory, (off_t)size) == 0)
        image = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_SHARED, memory, 0);
    if (image != MAP_FAILED && painter->can_share)
        share_image(painter, memory);
    else
        close(memory);
    if (image == MAP_FAILED)
        return false;
    painter->image = image;
    painter->image_size = size;
    return true;
}

/* Sends the image in bands, each of which fits in one request. */
static void send_image(struct painter *painter, int width, int height, size_t stride)
{
    xcb_connection_t *xcb = painter->connection->xcb;
    size_t longest = 4 * (size_t)xcb_get_maximum_request_length(xcb);
    size_t header = sizeof(xcb_put_image_request_t) + 4;
    if (longest < header + stride)
        return;
    int band = (int)MIN((longest - header) / stride, (size_t)height);
    for (int y = 0; y < height; y += band) {
        int rows = MIN(band, height - y);
        succeeds(xcb, xcb_put_image_checked(xcb, XCB_IMAGE_FORMAT_Z_PIXMAP, painter->target.id,
                                            painter->graphics, width, rows, 0, (int16_t)y, 0,
                                            painter->target.depth, rows * stride,
                                            painter->image + y * stride));
    }
}

/* Only what has changed is converted, but all is sent: the window may have been covered. */
void painter_paint(struct painter *painter, const fl_frame *frame)
{
    if (!connection_is_usable(painter->connection)) {
        dropin_fail("the program has closed farlight's connection to the X server");
        return;
    }
    int width = frame->width;
    int height = frame->height;
    size_t stride = layout_stride(&painter->layout, width);
    struct rectangle area = frame->changed;
    if (painter->width != width || painter->image_size != stride * height) {
        if (!make_image(painter, stride * height)) {
            dropin_fail("out of memory or descriptors for a window's frame");
            return;
        }
        painter->width = width;
        area = (struct rectangle){0, 0, width, height};
    }
    layout_convert(&painter->layout, painter->image, frame->pixels, width, area);

    xcb_connection_t *xcb = painter->connection->xcb;
    if (painter->segment)
        succeeds(xcb,
                 xcb_shm_put_image_checked(xcb, painter->target.id, painter->graphics, width,
                                           height, 0, 0, width, height, 0, 0, painter->target.depth,
                                           XCB_IMAGE_FORMAT_Z_PIXMAP, false, painter->segment, 0));
    else
        send_image(painter, width, height, stride);
}

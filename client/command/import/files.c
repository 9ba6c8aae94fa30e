#include "client/command/import/files.h"

#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/stat.h>

#include "client/command/base/memory.h"
#include "client/command/base/path.h"
#include "client/command/import/verdict.h"
#include "proto/wire/text_file.h"

#define MAX_FILE_SIZE (4096 * MIB)

/* Assimp opens each file several times. */
struct cached_file {
    struct cached_file *next;
    char *path; /* Owned. */
    bool found;
    bool invented;
    struct bytes contents;
};

struct cursor {
    struct aiFile file;
    const struct bytes *contents;
    size_t offset;
};

static struct cached_file *cache;
static size_t bytes_read;
static bool is_obj;
static bool materials_read;

static void set_limit(int resource, rlim_t amount)
{
    struct rlimit limit;
    getrlimit(resource, &limit);
    limit.rlim_cur = MIN(amount, limit.rlim_max);
    setrlimit(resource, &limit);
}

/* Sound files need under a tenth of this time, and under half of this memory. */
static void allow_for(size_t size)
{
    bytes_read += size;
    set_limit(RLIMIT_CPU, 5 + bytes_read / MIB);
    if (!FARLIGHT_SANITIZED)
        set_limit(RLIMIT_DATA, 1024 * MIB + 200 * bytes_read);
}

static struct cached_file *add_to_cache(const char *path)
{
    struct cached_file *file = allocate(1, sizeof *file);
    *file = (struct cached_file){.next = cache, .path = text_of("%s", path)};
    return cache = file;
}

static bool read_companion(const char *path, struct bytes *contents)
{
    /* A device or a pipe that a file names could block for ever. */
    struct stat facts;
    char *found = path_find(path);
    bool regular = found && !stat(found, &facts) && S_ISREG(facts.st_mode);
    if (regular && bytes_read)
        allow_for((size_t)facts.st_size);
    bool read = regular && !file_load(found, MAX_FILE_SIZE, contents);
    free(found);
    return read;
}

/* Drops quotes, and reads the escapes of a URL. */
static char *unescape(const char *name)
{
    char *plain = text_of("%s", name), *to = plain;
    for (; *name; name++) {
        if (*name == '%' && strspn(name + 1, "0123456789abcdefABCDEF") >= 2) {
            *to++ = (char)strtol((char[]){name[1], name[2], '\0'}, NULL, 16);
            name += 2;
        } else if (*name != '"') {
            *to++ = *name;
        }
    }
    *to = '\0';
    return plain;
}

bool files_read_named(const char *path, const char *name, struct bytes *contents)
{
    char *plain = unescape(name);
    const char *backslash = strrchr(plain, '\\');
    const char *names[] = {name, plain, path_leaf(backslash ? backslash + 1 : plain)};
    bool found = false;
    for (size_t i = 0; i < COUNT_OF(names) && !found; i++) {
        char *place = path_beside(path, names[i]);
        found = read_companion(place, contents);
        free(place);
    }
    free(plain);
    return found;
}

void files_invent(const char *name, struct bytes contents)
{
    struct cached_file *file = add_to_cache(name);
    file->found = file->invented = true;
    file->contents = contents;
}

static const struct cached_file *look_up(const char *path)
{
    struct cached_file *file = cache;
    while (file && strcmp(file->path, file->invented ? path_leaf(path) : path))
        file = file->next;
    if (file)
        return file;
    file = add_to_cache(path);
    file->found = read_companion(path, &file->contents);
    /* An OBJ file has no other companions, whatever their names. */
    if (file->found && is_obj) {
        prepare_materials(&file->contents);
        materials_read = true;
    }
    return file;
}

bool files_have_materials(void)
{
    return materials_read;
}

static size_t cursor_read(struct aiFile *file, char *data, size_t size, size_t count)
{
    struct cursor *cursor = (struct cursor *)file;
    count = size ? MIN(count, (cursor->contents->size - cursor->offset) / size) : 0;
    if (count)
        memcpy(data, cursor->contents->data + cursor->offset, size * count);
    cursor->offset += size * count;
    return count;
}

static size_t cursor_tell(struct aiFile *file)
{
    return ((struct cursor *)file)->offset;
}

static size_t cursor_size(struct aiFile *file)
{
    return ((struct cursor *)file)->contents->size;
}

static enum aiReturn cursor_seek(struct aiFile *file, size_t offset, enum aiOrigin origin)
{
    if (origin != aiOrigin_SET)
        offset += origin == aiOrigin_CUR ? cursor_tell(file) : cursor_size(file);
    if (offset > cursor_size(file))
        return aiReturn_FAILURE;
    ((struct cursor *)file)->offset = offset;
    return aiReturn_SUCCESS;
}

static struct aiFile *cursor_open(struct aiFileIO *files, const char *path, const char *mode)
{
    (void)files;
    const struct cached_file *file = look_up(path);
    if (!file->found || *mode != 'r')
        return NULL;
    struct cursor *cursor = allocate(1, sizeof *cursor);
    cursor->file = (struct aiFile){.ReadProc = cursor_read,
                                   .TellProc = cursor_tell,
                                   .FileSizeProc = cursor_size,
                                   .SeekProc = cursor_seek};
    cursor->contents = &file->contents;
    return &cursor->file;
}

static void cursor_close(struct aiFileIO *files, struct aiFile *file)
{
    (void)files;
    free(file);
}

struct aiFileIO *files_init(const char *path, struct mesh_notes *notes)
{
    static struct aiFileIO files = {cursor_open, cursor_close, NULL};
    set_limit(RLIMIT_CORE, 0);
    struct cached_file *file = add_to_cache(path);
    int error = file_load(path, MAX_FILE_SIZE, &file->contents);
    if (error)
        give_up("%s", strerror(error));
    if (!file->contents.size)
        give_up("the file is empty");
    file->found = true;
    is_obj = has_extension(path, "obj");
    allow_for(file->contents.size);
    prepare_mesh(path, &file->contents, notes);
    return &files;
}

void files_finish(void)
{
    while (cache) {
        struct cached_file *file = cache;
        cache = file->next;
        bytes_destroy(&file->contents);
        free(file->path);
        free(file);
    }
    bytes_read = 0;
    set_limit(RLIMIT_CPU, RLIM_INFINITY);
    set_limit(RLIMIT_DATA, RLIM_INFINITY);
}

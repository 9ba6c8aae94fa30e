/* Opens and plays recordings. Checksums would turn nearly every input away at the door, so an input
 * is a recipe for a file: a run of pieces, each a kind, a size and its data. */
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

#include "client/recording/player.h"
#include "proto/calls/call.h"
#include "tests/support/lone_command.h"

enum piece {
    PIECE_LOOSE,    /* The data, straight into the file. */
    PIECE_BLOCK,    /* A block with right sums, whose kind is the data's first byte. */
    PIECE_MESSAGE,  /* The data, compressed as a message. */
    PIECE_COMMANDS, /* A well-formed command for each byte. */
    PIECE_KINDS,
};

struct maker {
    struct bytes file;
    struct block last[4]; /* Of each session. */
};

static void require(bool condition)
{
    if (!condition)
        abort();
}

static void add_block(struct maker *maker, struct block *block, uint32_t kind, struct bytes payload)
{
    block->session = block->session ? block->session : maker->file.size;
    block->kind = kind;
    block->size = (uint32_t)payload.size;
    block->sum = checksum_add(block->sum, payload.data, payload.size);
    block_encode(block, bytes_extend(&maker->file, BLOCK_HEADER_SIZE));
    bytes_append(&maker->file, payload.data, payload.size);
}

/* A zstd frame with one stored block, which is far quicker to make than a compressed one. */
static void add_message(struct maker *maker, struct block *block, const uint8_t *data, size_t size)
{
    uint32_t header = (uint32_t)size << 3 | 1;
    const uint8_t start[] = {
        0x28, 0xb5, 0x2f, 0xfd, 0, 0, header & 0xff, (header >> 8) & 0xff, header >> 16};
    struct bytes payload = {0};
    bytes_append(&payload, start, sizeof start);
    bytes_append(&payload, data, size);
    add_block(maker, block, BLOCK_MESSAGE, payload);
    bytes_destroy(&payload);
}

/* A batch of one Present, MakeCurrent or glReadPixels. */
static void add_command(struct maker *maker, struct block *block, uint8_t choice)
{
    uint64_t args[] = {0, 0, choice >> 4, 1, GL_RGB, GL_FLOAT, 1};
    Wire__Call call = WIRE__CALL__INIT;
    call.opcode = OP_ReadPixels;
    call.n_args = COUNT_OF(args);
    call.args = args;
    Wire__Present present = WIRE__PRESENT__INIT;
    present.surface = choice >> 6;
    present.discard = choice & 4;
    Wire__MakeCurrent make_current = WIRE__MAKE_CURRENT__INIT;
    make_current.draw = choice >> 6;

    Wire__Control control = WIRE__CONTROL__INIT;
    control.body_case = WIRE__CONTROL__BODY_PRESENT;
    control.present = &present;
    if (choice % 4 == 1) {
        control.body_case = WIRE__CONTROL__BODY_MAKE_CURRENT;
        control.make_current = &make_current;
    }
    Wire__Command command = WIRE__COMMAND__INIT;
    command.body_case = WIRE__COMMAND__BODY_CONTROL;
    command.control = &control;
    if (choice % 4 == 2) {
        command.body_case = WIRE__COMMAND__BODY_CALL;
        command.call = &call;
    }
    Wire__ClientMessage message = MESSAGE_OF(&command);
    uint8_t packed[64];
    add_message(maker, block, packed, wire__client_message__pack(&message, packed));
}

static void add_piece(struct maker *maker, uint8_t what, const uint8_t *data, size_t size)
{
    struct block *block = &maker->last[what >> 6];
    switch (what % PIECE_KINDS) {
    case PIECE_LOOSE:
        bytes_append(&maker->file, data, size);
        break;
    case PIECE_BLOCK:
        if (size)
            add_block(maker, block, data[0], (struct bytes){(uint8_t *)data + 1, size - 1, 0});
        break;
    case PIECE_MESSAGE:
        add_message(maker, block, data, size);
        break;
    default:
        for (size_t i = 0; i < MIN(size, 16); i++)
            add_command(maker, block, data[i]);
    }
}

static int make_file(const uint8_t *data, size_t size)
{
    struct maker maker = {0};
    preamble_encode(bytes_extend(&maker.file, PREAMBLE_SIZE));
    for (size_t at = 2; at <= size; at += 2 + data[at - 1])
        add_piece(&maker, data[at - 2], data + at, MIN(data[at - 1], size - at));
    int file = memfd_create("recording", 0);
    require(write(file, maker.file.data, maker.file.size) == (ssize_t)maker.file.size);
    bytes_destroy(&maker.file);
    return file;
}

/* The stage checks that exactly the wanted frames come, in order. */
struct audience {
    uint8_t pattern;
    size_t next;
    size_t frames;
};

static bool wants(void *self, size_t frame)
{
    return ((struct audience *)self)->pattern & BIT(frame % 8);
}

static size_t next_wanted(struct audience *audience)
{
    while (audience->next < audience->frames && !wants(audience, audience->next))
        audience->next++;
    return audience->next++;
}

static bool run(void *self, const Wire__Command *command)
{
    (void)self;
    const Wire__Present *present = command_present(command);
    require(!present || present->discard);
    return true;
}

static bool take_present(void *self, size_t frame, const Wire__Present *present)
{
    require(frame == next_wanted(self) && !present->discard);
    return true;
}

static bool take_read(void *self, size_t frame, const Wire__Call *call)
{
    require(frame == next_wanted(self) && call->n_args == READ_ARG_COUNT);
    return true;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    if (size == 0)
        return 0;
    int file = make_file(data + 1, size - 1);
    struct recording recording;
    if (!recording_init(&recording, file)) {
        struct audience audience = {.pattern = data[0], .frames = recording.frames};
        struct stage stage = {wants, run, take_present, take_read, &audience};
        for (size_t i = 0; i < take_count(&recording); i++)
            require(!play_take(&recording, take_at(&recording, i), &stage));
        require(next_wanted(&audience) == recording.frames);
        recording_destroy(&recording);
    }
    close(file);
    return 0;
}

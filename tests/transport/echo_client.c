/* echo_client COUNT LARGEST [STALL_MILLIS]: sends seeded calls through the link to the stand-in
 * session, and checks that each comes back once, in order and unchanged. Its listener stalls at
 * the first. It takes its options from the environment, and exits with an fl_result. */
#include <inttypes.h>
#include <semaphore.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "client/link/link.h"
#include "tests/support/lone_command.h"
#include "tests/transport/stand_in.h"

struct run {
    uint32_t count;
    size_t largest;
    unsigned stall_millis;
    uint32_t answered;
    struct arena arena;
    fl_result result;
    sem_t done;
};

/* Every third call is large, so that cuts fall both inside messages and between them. */
static ProtobufCBinaryData payload(const struct run *run, uint32_t index, uint8_t *data)
{
    size_t size = (size_t)(index * 2654435761U) % (index % 3 ? 64 : run->largest) + 1;
    for (size_t i = 0; i < size; i++)
        data[i] = (uint8_t)(index + i + (i >> 8));
    return (ProtobufCBinaryData){size, data};
}

static void on_failure(void *user, fl_result result, const char *text)
{
    struct run *run = user;
    fprintf(stderr, "%s\n", text);
    run->result = result;
    sem_post(&run->done);
}

static void on_message(void *user, const uint8_t *data, size_t size)
{
    static uint8_t buffer[MESSAGE_SAFE_FROM_CLIENT];
    struct run *run = user;
    if (run->answered == 0)
        usleep(run->stall_millis * 1000);
    const Wire__ServerMessage *message =
        message_unpack(&run->arena, &wire__server_message__descriptor, data, size);
    ProtobufCBinaryData sent = payload(run, run->answered++, buffer);
    if (!message || message->body_case != WIRE__SERVER_MESSAGE__BODY_REPLY ||
        message->reply->result != run->answered || message->reply->n_data != 1 ||
        message->reply->data[0].len != sent.len ||
        memcmp(message->reply->data[0].data, sent.data, sent.len) != 0)
        on_failure(run, FL_INVALID, "an answer is not the one that is due");
    else if (run->answered == run->count)
        sem_post(&run->done);
}

static bool send_call(struct link *link, const struct run *run, uint32_t index)
{
    static uint8_t buffer[MESSAGE_SAFE_FROM_CLIENT];
    static uint8_t packed[MESSAGE_SAFE_FROM_CLIENT];
    ProtobufCBinaryData data = payload(run, index, buffer);
    Wire__Call call = WIRE__CALL__INIT;
    call.opcode = TRICK_ECHO;
    call.n_data = 1;
    call.data = &data;
    Wire__Command command = WIRE__COMMAND__INIT;
    command.body_case = WIRE__COMMAND__BODY_CALL;
    command.call = &call;
    Wire__ClientMessage message = MESSAGE_OF(&command);
    return link_send(link, packed, message_pack(packed, &message.base));
}

int main(int argc, char **argv)
{
    if (argc < 3)
        return FL_INVALID;
    struct run run = {
        .count = (uint32_t)strtoul(argv[1], NULL, 10),
        .largest = strtoul(argv[2], NULL, 10),
        .stall_millis = argc > 3 ? (unsigned)strtoul(argv[3], NULL, 10) : 0,
    };
    sem_init(&run.done, 0, 0);
    struct link_options options = {getenv("FARLIGHT_SERVER"), getenv("FARLIGHT_TOKEN"),
                                   getenv("FARLIGHT_TOKEN_FILE"), getenv("FARLIGHT_TLS"),
                                   getenv("FARLIGHT_TLS_CA")};
    struct link *link;
    char error[LINK_ERROR_SIZE];
    fl_result result =
        link_open(&link, &options, &(struct link_listener){on_message, on_failure, &run}, error);
    if (result != FL_OK) {
        fprintf(stderr, "%s\n", error);
        return (int)result;
    }
    for (uint32_t i = 0; i < run.count; i++)
        if (!send_call(link, &run, i))
            break;

    /* With no calls to send, it stays until the link fails. */
    sem_wait(&run.done);
    struct link_figures figures = link_figures(link);
    printf("{\"sent\": %" PRIu64 ", \"resumes\": %" PRIu64 ", \"round_trip\": %" PRIu64 "}\n",
           figures.bytes_sent, figures.resumes, figures.round_trip_micros);
    link_close(link);
    arena_destroy(&run.arena);
    return (int)run.result;
}

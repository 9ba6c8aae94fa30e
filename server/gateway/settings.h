/* What the operator chose, by flag or by FARLIGHT_ variable. docs/operations.md has each one. */
#pragma once

#include "proto/base/common.h"

/* A text that was not given is NULL. Times are in milliseconds. */
struct settings {
    const char *listen;
    const char *admin;
    const char *token_file;
    const char *tls_cert;
    const char *tls_key;
    bool insecure;
    bool no_shaders;
    const char *shader_cache;
    bool one_user;
    uint32_t threads;
    uint32_t warm;
    uint32_t max_sessions;
    uint32_t max_sessions_per_token; /* 0 for no limit, as in the next. */
    uint32_t max_handshakes_per_second;
    uint32_t max_connections;
    uint32_t max_message_mib;
    uint32_t max_frame_side;
    uint32_t max_memory_mib;
    uint32_t max_list_depth;
    uint32_t batch_timeout;
    uint32_t idle_timeout;
    uint32_t heartbeat_timeout;
    uint32_t resume_grace;
    uint32_t drain_grace;
    uint32_t log_format; /* An enum log_format. */
    uint32_t log_level;  /* An enum log_level. */
    uint32_t ready_fd;   /* 0 for none. */
    bool exit_with_parent;
    int parent; /* Its process id. */
    bool check_health;
};

/* Exits after --help or --version, and with status 2 after one line on a wrong setting. */
void settings_read(struct settings *settings, int argc, char **argv);

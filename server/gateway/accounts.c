#include "server/gateway/accounts.h"

#include <openssl/crypto.h>
#include <stdlib.h>
#include <string.h>

#include "server/gateway/lists.h"
#include "server/gateway/log.h"

void accounts_init(struct accounts *accounts)
{
    *accounts = (struct accounts){0};
    TAILQ_INIT(&accounts->list);
}

static void remove_account(struct accounts *accounts, struct account *account)
{
    TAILQ_REMOVE(&accounts->list, account, all);
    explicit_bzero(account, sizeof *account);
    free(account);
}

void accounts_destroy(struct accounts *accounts)
{
    FOR_EACH_LISTED (struct account, each, &accounts->list)
        remove_account(accounts, each);
}

static void remove_if_unused(struct accounts *accounts, struct account *account)
{
    if (!account->listed && account->sessions == 0)
        remove_account(accounts, account);
}

static struct account *find_or_add(struct accounts *accounts, const struct token *token)
{
    struct account *account = TAILQ_FIRST(&accounts->list);
    while (account && memcmp(&account->token, token, sizeof *token) != 0)
        account = TAILQ_NEXT(account, all);
    if (!account && (account = malloc(sizeof *account))) {
        *account = (struct account){.token = *token, .number = ++accounts->last_number};
        TAILQ_INSERT_TAIL(&accounts->list, account, all);
    }
    return account;
}

bool accounts_list(struct accounts *accounts, const struct bytes *tokens)
{
    FOR_EACH_LISTED (struct account, each, &accounts->list)
        each->listed = false;

    bool whole = true;
    uint64_t known = accounts->last_number;
    for (size_t i = 0; i < tokens->size / sizeof(struct token); i++) {
        struct account *account = find_or_add(accounts, (const struct token *)tokens->data + i);
        whole &= account != NULL;
        if (!account || account->listed)
            continue;
        account->listed = true;
        /* At the first reading, a number that is the token's position needs no line. */
        if (account->number > known && (known || account->number != i + 1))
            LOG(LEVEL_INFO, "token_added", LOG_NUMBER("token", account->number),
                LOG_NUMBER("position", i + 1));
    }

    FOR_EACH_LISTED (struct account, each, &accounts->list)
        remove_if_unused(accounts, each);
    return whole;
}

struct account *accounts_find(const struct accounts *accounts, const uint8_t *token, size_t size)
{
    if (size == 0 || size > TOKEN_MAX_SIZE)
        return NULL;
    struct token offered = {.size = size};
    memcpy(offered.data, token, size);

    struct account *found = NULL;
    FOR_EACH_LISTED (struct account, each, &accounts->list)
        if (CRYPTO_memcmp(&each->token, &offered, sizeof offered) == 0 && each->listed)
            found = each;
    return found;
}

void accounts_release(struct accounts *accounts, struct account *account)
{
    account->sessions--;
    remove_if_unused(accounts, account);
}

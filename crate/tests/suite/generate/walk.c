/* Explores generated controllers breadth first, which numbers their states as the supervisor's are.
   controllers.h includes their headers, and defines EACH(DO) as DO(name) for each. */

#include "controllers.h"

#include <assert.h>
#include <stdio.h>
#include <string.h>

enum { MOST = 100000, BUCKETS = 1 << 18 };

static int buckets[BUCKETS];

/* Gives the number of states[*count], which is kept if it is new. */
static int number(const void *states, size_t size, int *count)
{
    const unsigned char *all = states, *own = all + size * *count;
    unsigned long hash = 0;
    size_t byte;
    for (byte = 0; byte < size; byte++) {
        hash = hash * 1000003 + own[byte];
    }
    for (hash %= BUCKETS - 5; buckets[hash]; hash = (hash + 1) % BUCKETS) {
        if (!memcmp(all + size * (buckets[hash] - 1), own, size)) {
            return buckets[hash] - 1;
        }
    }
    assert(*count + 1 < MOST);
    buckets[hash] = ++*count;
    return *count - 1;
}

/* A line for each state: must_force, and for each event its successor or -1, and its advice as a goal. */
#define WALK(name) \
    { \
        static name##_t states[MOST]; \
        int count = 0, state, e; \
        memset(buckets, 0, sizeof buckets); \
        name##_init(states); \
        number(states, sizeof *states, &count); \
        for (state = 0; state < count; state++) { \
            const name##_t *here = states + state; \
            printf("%d", name##_must_force(here)); \
            for (e = 0; e < name##_EVENTS; e++) { \
                name##_event advised = name##_EVENTS; \
                const int advice = name##_advise(here, e, &advised); \
                const bool is_allowed = name##_allows(here, e); \
                states[count] = *here; \
                assert(name##_step(states + count, e) == is_allowed); \
                assert(is_allowed || !memcmp(states + count, here, sizeof *here)); \
                printf(" %d %d %d", is_allowed ? number(states, sizeof *states, &count) : -1, advice, (int)advised); \
            } \
            assert(!name##_allows(here, name##_EVENTS) && !name##_advise(here, name##_EVENTS, NULL)); \
            printf("\n"); \
        } \
        printf("end\n"); \
    }

int main(void)
{
    EACH(WALK)
    return 0;
}

/* A program written against the C that release 3b9943d generated for kiln.tdes. With that C it printed program.txt. */

#include "kiln.h"

#include <assert.h>
#include <stdio.h>

static void (*const init)(kiln_t *) = kiln_init;
static bool (*const allows)(const kiln_t *, kiln_event) = kiln_allows;
static bool (*const step)(kiln_t *, kiln_event) = kiln_step;
static bool (*const must_force)(const kiln_t *) = kiln_must_force;
static kiln_action (*const advise)(const kiln_t *, kiln_event, kiln_event *) = kiln_advise;

static const kiln_event TRACE[] = {
    kiln_EVENT_tick, kiln_EVENT_Kiln_start, kiln_EVENT_clean,  kiln_EVENT_tick, kiln_EVENT_tick,
    kiln_EVENT_Kiln_done, kiln_EVENT_tick,  kiln_EVENT_clean,  kiln_EVENT_tick, kiln_EVENT_tick,
    kiln_EVENT_tick, kiln_EVENT_resume,
};

static void print_state(const kiln_t *c) {
    const kiln_value loads = c->state[kiln_VALUE_Kiln_loads];
    printf("hot %d", c->state[kiln_AT_Kiln] == kiln_IS_Kiln_hot);
    printf(", cleaning %d", c->state[kiln_AT_Mode] == kiln_IS_Mode_cleaning);
    printf(", deadline off %d", c->state[kiln_AT_resume_within] == kiln_IS_resume_within_off);
    printf(", loads %d, timer %d", (int)loads, (int)c->state[kiln_TIMER_Kiln_done]);

    printf(", allows ");
    for (int event = 0; event < kiln_EVENTS; event++) {
        printf("%d", allows(c, (kiln_event)event));
    }

    kiln_event advised = kiln_EVENTS;
    const kiln_action action = advise(c, kiln_EVENT_clean, &advised);
    assert(advise(c, kiln_EVENT_clean, NULL) == action);
    printf(", must force %d, advice %d %d\n", must_force(c), (int)action, (int)advised);
}

int main(void) {
    kiln_t c;
    assert(sizeof c.state == kiln_CELLS * sizeof(kiln_value));
    printf("actions %d %d %d %d %d\n", kiln_NO_GUARANTEE, kiln_READY, kiln_WAIT, kiln_ALLOW, kiln_FORCE);

    init(&c);
    print_state(&c);
    for (size_t at = 0; at < sizeof TRACE / sizeof TRACE[0]; at++) {
        kiln_t copy = c;
        printf("event %d: taken %d, ", (int)TRACE[at], step(&copy, TRACE[at]));
        c = copy;
        print_state(&c);
    }
    return 0;
}

@heading@

#include "$.h"

/* A test starts at some row, and goes on to test_low if the cell test_cell is at most test_bound, and
   otherwise to test_high. Those are earlier rows. Row 0 is no, and row 1 is yes.
   The rules of goal g start at first_rule[g]. The first that applies gives the advice. */
@tables@

static bool holds(int32_t row, const $_value *state)
{
    while (row > 1) {
        row = state[test_cell[row]] <= test_bound[row] ? test_low[row] : test_high[row];
    }
    return row == 1;
}

/* Whether the supervisor has the event. If so, after is the state that it leads to. */
static bool successor(const $_value *state, $_event tried, $_value *after)
{
    bool possible;
    int cell;
@scratch@
    for (cell = 0; cell < $_CELLS; cell++) {
        after[cell] = state[cell];
    }

    /* The components. */
    switch (tried) {
@cases@
    default:
        possible = false;
        break;
    }
    if (!possible) {
        return false;
    }

    /* A timer starts again when its event occurs or is not defined, and otherwise counts the ticks. */
@timers@

    /* The supervisor keeps out of the states from which a spec could be broken, or the work not finished. */
    return holds(@supervisor@, after);
}

void $_init($_t *c)
{
    $_value *state = c->state;
@start@
}

bool $_allows(const $_t *c, $_event e)
{
    $_t next;
    return successor(c->state, e, next.state);
}

bool $_step($_t *c, $_event e)
{
    $_t next;
    if (!successor(c->state, e, next.state)) {
        return false;
    }
    *c = next;
    return true;
}

bool $_must_force(const $_t *c)
{
    const $_value *state = c->state;
    bool possible;
@scratch@
    (void)state;
@plant can tick@
    return possible && !$_allows(c, $_EVENT_tick);
}

$_action $_advise(const $_t *c, $_event goal, $_event *e)
{
    int32_t rule;
    if ((uint32_t)goal >= (uint32_t)$_EVENTS) {
        return $_NO_GUARANTEE;
    }
    for (rule = first_rule[goal]; rule < first_rule[goal + 1]; rule++) {
        const $_action advice = ($_action)rule_advice[rule];
        const $_event subject = ($_event)rule_subject[rule];
        const bool has_subject = advice != $_NO_GUARANTEE && advice != $_WAIT;
        if (holds(rule_test[rule], c->state) && (!has_subject || $_allows(c, subject))) {
            if (has_subject && e) {
                *e = subject;
            }
            return advice;
        }
    }
    return $_NO_GUARANTEE;
}

@heading@

/* The scan loop, with a simulated plant. Build it with: cc -std=c99 $.c $_example.c */

#include "$.h"

#include <stdio.h>

static const char *const names[$_EVENTS] = {
@names@
};

static const bool prohibitible[$_EVENTS] = {
@prohibitible@
};

/* Stands for the sensors and the clock: finds the next event that can occur, taking them in turn. */
static bool sense(const $_t *c, bool is_waiting, $_event *e)
{
    static int turn = 0;
    int tries;
    for (tries = 0; tries < $_EVENTS; tries++) {
        turn = (turn + 1) % $_EVENTS;
        *e = ($_event)turn;
        if ($_allows(c, *e) && !(is_waiting && prohibitible[turn])) {
            return true;
        }
    }
    return false;
}

int main(void)
{
    const $_event goal = $_@goal@;
    const int request = 10; /* the scan from which the goal is wanted */
    $_t c;
    int scan;

    $_init(&c);
    for (scan = 0; scan < 200; scan++) {
        /* 1. Decide. */
        $_event e = goal;
        const $_action advice = scan < request ? $_NO_GUARANTEE : $_advise(&c, goal, &e);

        /* 2. Act, or see what the plant does. A real program drives its outputs here. */
        const char *how = $_must_force(&c) ? "before the next tick:" : "saw";
        if (advice == $_READY) {
            how = "ready for";
        } else if (advice == $_FORCE) {
            how = "force";
        } else if (advice == $_ALLOW) {
            how = "allow";
        } else if (!sense(&c, advice == $_WAIT, &e)) {
            printf("%3d nothing more can happen\n", scan);
            break;
        }
        printf("%3d %s %s\n", scan, how, names[e]);

        /* 3. Report every event that has occurred, ticks and commands too. */
        if (!$_step(&c, e)) {
            printf("fault: the model does not expect %s\n", names[e]);
            return 1;
        }
        if (advice == $_READY) {
            break;
        }
    }
    return 0;
}

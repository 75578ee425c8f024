@heading@

/* A supervisor and its strategies. It uses no heap, no recursion and no I/O. Each call has a bound on its
   steps, where a step is an operator, an assignment or a row of a table. */

#ifndef RETICK_$_H
#define RETICK_$_H

#include <stdbool.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef enum {
@events@
    $_EVENTS = @event count@ /* how many there are */
} $_event;

typedef enum {
    $_NO_GUARANTEE = 0, /* the plant can keep the goal from ever being reached, or it is no goal */
    $_READY = 1, /* the goal can occur now */
    $_WAIT = 2, /* disable every prohibitible event, and force nothing */
    $_ALLOW = 3, /* disable every prohibitible event but this one */
    $_FORCE = 4 /* make this event happen, and disable the other prohibitible ones */
} $_action;

/* The places in the state's array, and then the states of the components. */
enum {
@cells@
@states@
    $_CELLS = @cell count@ /* the length of that array */
};

typedef int@bits@_t $_value;

/* It may be read and copied. Only these functions may change it. */
typedef struct {
    $_value state[$_CELLS];
} $_t;

/* Goes to the initial state. At most @steps of init@ steps. */
void $_init($_t *c);

/* Whether the supervisor has e here. At most @steps of allows@ steps. */
bool $_allows(const $_t *c, $_event e);

/* e has occurred. If it is not allowed: false, and no change. At most @steps of step@ steps. */
bool $_step($_t *c, $_event e);

/* Whether an allowed forcible event must come before the next tick. At most @steps of must_force@ steps. */
bool $_must_force(const $_t *c);

/* What to do so that the goal can occur within the fewest ticks that can be promised. With READY, ALLOW and
   FORCE, the event is put in e, unless that is null. At most @steps of advise@ steps. */
$_action $_advise(const $_t *c, $_event goal, $_event *e);

#ifdef __cplusplus
}
#endif

#endif

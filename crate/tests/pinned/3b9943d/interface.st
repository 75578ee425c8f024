(* What release 3b9943d declared for kiln.tdes, as far as a caller can see it. *)
FUNCTION_BLOCK kiln
VAR_INPUT
    reset : BOOL; (* Go to the initial state, clear the fault, and ignore the events. *)
    goal : DINT := -1; (* The number of the event that is wanted, as in the EVENT constants, or -1. *)
    use_timer : BOOL; (* Also make a tick every T#500ms. *)
    (* Each is TRUE for one scan when its event has occurred, commanded events too. *)
    tick : BOOL;
    ev_Kiln_start : BOOL; (* Kiln.start [1, inf] prohibitible forcible *)
    ev_Kiln_done : BOOL; (* Kiln.done [2, 4] *)
    ev_clean : BOOL; (* clean [1, inf] prohibitible forcible *)
    ev_resume : BOOL; (* resume [1, inf] prohibitible forcible *)
END_VAR
VAR_OUTPUT
    ready : BOOL; (* The goal can occur now. *)
    fault : BOOL; (* An event occurred that is not allowed. Until a reset, nothing is allowed or forced. *)
    fault_event : DINT; (* Its number, or -1. *)
    must_force : BOOL; (* A forcible event must come before the next tick. *)
    advice : DINT; (* 0 no guarantee or no goal, 1 ready, 2 wait, 3 allow, 4 force. *)
    advised : DINT; (* The event of advice 1, 3 and 4, or -1. *)
    (* The supervisor has the event here. *)
    allow_tick : BOOL;
    allow_Kiln_start : BOOL;
    allow_Kiln_done : BOOL;
    allow_clean : BOOL;
    allow_resume : BOOL;
    (* A prohibitible event may be started: it is allowed, and not against the advice. *)
    enable_Kiln_start : BOOL;
    enable_clean : BOOL;
    enable_resume : BOOL;
    (* Make the event happen now. At most one of these is TRUE. *)
    force_Kiln_start : BOOL;
    force_clean : BOOL;
    force_resume : BOOL;
END_VAR
VAR CONSTANT
    EVENT_tick : DINT := 0; (* tick *)
    EVENT_Kiln_start : DINT := 1; (* Kiln.start *)
    EVENT_Kiln_done : DINT := 2; (* Kiln.done *)
    EVENT_clean : DINT := 3; (* clean *)
    EVENT_resume : DINT := 4; (* resume *)
END_VAR

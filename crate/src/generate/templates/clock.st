tick_timer(IN := use_timer AND NOT reset, PT := tick_due + @length@);
IF reset OR NOT use_timer THEN
    tick_due := @length@;
ELSIF tick_timer.ET >= tick_due THEN
    (* The next tick is due sooner by as much as this one is late, so the clock does not drift. *)
    reported[EVENT_tick] := TRUE;
    tick_due := tick_due + @length@ - tick_timer.ET;
    tick_timer(IN := FALSE);
    tick_timer(IN := TRUE, PT := tick_due + @length@);
END_IF;

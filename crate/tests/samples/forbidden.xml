<?xml version="1.0" encoding="ISO-8859-1"?>
<Automata name="Tank">
<Automaton name="Tank" type="Plant">
<Events>
  <Event id="-1" label="go"/>
  <Event id="1" label="done" controllable="false"/>
  <Event id="2" label="risk"/>
  <Event id="3" label="burst" controllable="false"/>
</Events>
<States>
  <State id="0" name="idle" initial="true" accepting="true"/>
  <State id="1" name="busy"/>
  <State id="2" name="full" accepting="true"/>
  <State id="3" name="broken" accepting="true" forbidden="true"/>
</States>
<Transitions>
  <Transition source="0" dest="1" event="-1"/>
  <Transition source="1" dest="0" event="1"/>
  <Transition source="0" dest="2" event="2"/>
  <Transition source="2" dest="3" event="3"/>
</Transitions>
</Automaton>
</Automata>

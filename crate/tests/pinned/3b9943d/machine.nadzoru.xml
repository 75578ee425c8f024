<?xml version="1.0" encoding="UTF-8"?>
<model version="0.0" type="FSA" id="Untitled">
<data>
	<state id="0" name="idle" initial ="True" marked="True" x="0" y="0" />
	<state id="1" name="busy &amp; hot" initial ="False" marked="False" x="0" y="0" />
	<event id="0" name="$\alpha$" controllable="True" observable="True"/>
	<event id="1" name="done" controllable="False" observable="True"/>
	<transition source="0" target="1" event="0"/>
	<transition source="1" target="0" event="1"/>
</data>
</model>

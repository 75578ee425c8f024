import type { ComponentChildren } from "preact";
import { Arrow, type Route } from "./Arrow";
import type { EventClass } from "./drawing";

const ROUTE: Route = {
  curve: [
    [1, 7],
    [9, 7],
    [17, 7],
    [25, 7],
  ],
  tip: [34, 7],
  label: [0, 0],
};

const EDGES: [title: string, kind: EventClass, forcible: boolean][] = [
  ["tick", "tick", false],
  ["prohibitible", "prohibitible", false],
  ["uncontrollable", "uncontrollable", false],
  ["forcible", "prohibitible", true],
];

export function Swatch({
  marks,
  ring,
  children,
}: {
  marks?: string;
  ring?: boolean;
  children: ComponentChildren;
}) {
  return (
    <li>
      <svg width={20} height={14} aria-hidden="true" class={`node ${marks ?? ""}`}>
        <rect class="body" x={1} y={1} width={18} height={12} rx={4} />
        {ring && <rect class="ring" x={3.5} y={3.5} width={13} height={7} rx={2} />}
      </svg>
      {children}
    </li>
  );
}

export function Legend({ children }: { children?: ComponentChildren }) {
  return (
    <ul class="legend" aria-label="Legend">
      {EDGES.map(([title, kind, forcible]) => (
        <li key={title}>
          <svg width={35} height={14} aria-hidden="true">
            <Arrow bundle={{ kind, forcible, lines: [] }} route={ROUTE} marks={forcible ? "head-only" : ""} />
          </svg>
          {title}
        </li>
      ))}
      <Swatch ring>marked</Swatch>
      {children}
    </ul>
  );
}

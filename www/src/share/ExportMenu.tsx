import type { Format, StrategyFormat } from "retick";
import { Menu, MenuItem } from "../app/Menu";
import { notify, notifyOfError } from "../app/Notices";
import { blockOf, pane, stage } from "../app/view";
import { checker, engine, session } from "../engine/session";
import { answeredQuestion, answers } from "../reconfigure/question";
import { download, saveModel } from "./files";
import { picture } from "./picture";

const PICTURES = [
  ["Graph", ".canvas .diagram"],
  ["Timeline", ".timeline .lanes"],
] as const;

async function savePicture(name: string, selector: string, format: "svg" | "png") {
  // A pane that is hidden has no sizes to measure.
  pane.value = "graph";
  await new Promise(requestAnimationFrame);
  const group = document.querySelector<SVGGElement>(selector);
  if (group) download(`${name.toLowerCase()}.${format}`, [await picture(group, format)]);
}

async function saveStrategy(format: StrategyFormat) {
  const question = answeredQuestion.peek();
  if (question)
    download(`strategy.${format}`, (await engine.ask("strategy", question, format)) as BlobPart[]);
}

const FORMATS: [format: Format, extension: string, title: string][] = [
  ["tdes", "tdes", "Retick"],
  ["gen", "gen", "libFAUDES"],
  ["ads", "ADS", "TCT"],
  ["fsm", "fsm", "DESUMA"],
  ["xml", "xml", "Supremica"],
  ["dot", "dot", "Graphviz"],
  ["tikz", "tex", "TikZ"],
  ["json", "json", "JSON"],
];

async function saveAutomaton(format: Format, extension: string) {
  const shown = stage.peek();
  const name = `${typeof shown === "string" ? shown : Object.entries(shown).flat().join("-")}.${extension}`;
  const [chunks, { losses, mapping }] = await (blockOf(shown) === null ? engine : checker).ask(
    "export",
    shown,
    format,
  );
  download(name, chunks as BlobPart[]);
  if (mapping) download(`${name}.names.csv`, [mapping]);
  if (losses.length > 0) notify(losses.join(" "));
}

const items = () => (
  <>
    <MenuItem title="Model as .tdes" onClick={saveModel} />
    <h3>The automaton on show</h3>
    {FORMATS.map(([format, extension, title]) => (
      <MenuItem
        key={format}
        title={`${title} (.${extension})`}
        disabled={!session.peek()}
        onClick={() => saveAutomaton(format, extension).catch(notifyOfError)}
      />
    ))}
    <h3>Pictures</h3>
    {PICTURES.flatMap(([name, selector]) =>
      (["svg", "png"] as const).map((format) => (
        <MenuItem
          key={name + format}
          title={`${name} as ${format.toUpperCase()}`}
          disabled={!document.querySelector(selector)}
          onClick={() => savePicture(name, selector, format).catch(notifyOfError)}
        />
      )),
    )}
    <h3>What to force and disable in each state</h3>
    {(["csv", "json"] as const).map((format) => (
      <MenuItem
        key={format}
        title={`Strategy as ${format.toUpperCase()}`}
        disabled={answers.stale.peek() || !answeredQuestion.peek()}
        onClick={() => saveStrategy(format).catch(notifyOfError)}
      />
    ))}
  </>
);

export const ExportMenu = () => <Menu title="Export" items={items} />;

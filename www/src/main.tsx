import { render } from "preact";
import factory from "../../crate/models/small-factory.tdes?raw";
import { StatusBar } from "./app/StatusBar";
import { replaceText } from "./editor/editor";
import { ModelPane } from "./editor/ModelPane";
import { recompute, text } from "./engine/session";
import { GraphPane } from "./graph/GraphPane";
import { AnswerPane } from "./reconfigure/AnswerPane";
import { asked, question } from "./reconfigure/question";
import { decodeLink, encodeLink, isLink } from "./share/link";
import "./styles/base.css";
import "./styles/frame.css";
import "./styles/editor.css";
import "./styles/graph.css";

const payload: { model: string; question?: unknown } = isLink(location.hash)
  ? decodeLink(location.hash)
  : { model: factory };
asked.value = payload.question ?? null;
replaceText(payload.model);
recompute();

function share() {
  const shared = { model: text.value, question: question.value };
  history.replaceState(null, "", encodeLink(shared));
}

render(
  <>
    <header class="top-bar">
      <h1>Retick</h1>
      <button type="button" onClick={share}>
        Share
      </button>
    </header>
    <main>
      <ModelPane />
      <GraphPane />
      <AnswerPane />
    </main>
    <StatusBar />
  </>,
  document.getElementById("app") ?? document.body,
);

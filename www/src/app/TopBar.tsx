import { ExportMenu } from "../share/ExportMenu";
import { OpenMenu } from "../share/OpenMenu";
import { share } from "../share/ShareDialog";
import { openModel } from "../state/documents";
import { EXAMPLES } from "../state/examples";
import { Button } from "../ui/controls";
import { dialog } from "../ui/Dialog";
import { IconButton } from "../ui/Icon";
import { Menu, MenuItem } from "../ui/Menu";
import { notifyOfError } from "../ui/Notices";
import { toggleTheme } from "./theme";

const examples = () =>
  EXAMPLES.map(({ title, note, model }) => (
    <MenuItem key={title} title={title} note={note} onClick={() => openModel({ model })} />
  ));

const showHelp = () => import("./Help").then(({ Help }) => (dialog.value = <Help />), notifyOfError);

export function TopBar() {
  return (
    <header class="top-bar">
      <h1>
        <img src="icon.svg" alt="" width={24} height={24} />
        <span>Retick</span>
      </h1>
      <Menu title="Examples" items={examples} />
      <OpenMenu />
      <ExportMenu />
      <Button class="plain" onClick={share}>
        Share
      </Button>
      <p class="tagline quiet">
        Write timed automata. See their supervisor, and how soon it can switch mode.
      </p>
      <IconButton icon="theme" label="Switch between light and dark" class="plain" onClick={toggleTheme} />
      <Button class="plain" onClick={showHelp}>
        Help
      </Button>
    </header>
  );
}

import { ExportItems } from "../share/ExportMenu";
import { OpenItems } from "../share/OpenMenu";
import { share } from "../share/ShareDialog";
import { Button } from "../ui/controls";
import { dialog } from "../ui/Dialog";
import { IconButton } from "../ui/Icon";
import { Menu } from "../ui/Menu";
import { notifyOfError } from "../ui/Notices";
import { ExampleItems } from "./ExampleItems";
import { toggleTheme } from "./theme";

const showHelp = () => import("./Help").then(({ Help }) => (dialog.value = <Help />), notifyOfError);

export function TopBar() {
  return (
    <header class="top-bar">
      <h1>
        <img src="icon.svg" alt="" width={24} height={24} />
        <span>Retick</span>
      </h1>
      <Menu title="Examples" items={ExampleItems} />
      <Menu title="Open" items={OpenItems} />
      <Menu title="Export" items={ExportItems} />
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

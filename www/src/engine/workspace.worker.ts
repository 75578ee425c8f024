// The module of the first screen. The page runs one for the text, one for the supervisor, and one for side questions.

import { expose } from "comlink";
import { initSync, Workspace } from "retick-slim";
import { workspaceService } from "./service";

expose(workspaceService(initSync, Workspace));

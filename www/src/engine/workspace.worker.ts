// The module of the first screen. The page runs two of these: one for the text, and one for the graphs.

import { expose } from "comlink";
import { initSync, Workspace } from "retick-slim";
import { workspaceService } from "./service";

expose(workspaceService(initSync, Workspace));

// The functions of the full module that need no workspace. Only its worker may import them.

export {
  archiveLimits,
  blocksWithout,
  complete,
  completeTyped,
  convert,
  decode,
  edit,
  fileNames,
  firstPlant,
  forTex,
  hover,
  identify,
  isClutter,
  renameIn,
  renamings,
} from "retick";

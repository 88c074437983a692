/** The parts of Observable Plot that charts may use. Naming them keeps the rest out of the site. */
export {
  areaY,
  axisX,
  axisY,
  barX,
  barY,
  dot,
  frame,
  gridX,
  gridY,
  line,
  lineY,
  plot,
  ruleX,
  ruleY,
  text,
} from "@observablehq/plot";

// The verdict of `fmi check`, where the run has one. Its unsteady intervals join the flags.
import { data } from "#geometry";
import { element, make } from "#page";

const check = JSON.parse(element("check").textContent);
if (check) {
  element("verdict").hidden = false;
  element("verdict-lines").append(...check.lines.map((line) => make("li", {}, line)));
  data.flags.push(...check.unsteady.map(([top, bottom, curves]) => [top, bottom, `unsteady ${curves}`]));
  data.flags.sort((a, b) => a[0] - b[0]);
}

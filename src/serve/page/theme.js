// Light or dark. The system decides until the user does.

const DARK = "(prefers-color-scheme: dark)";

/** The rules that the style sheets have for the dark. Switching them on or off needs no second set. */
const darkRules = [...document.styleSheets]
  .flatMap((sheet) => [...sheet.cssRules])
  .flatMap((rule) => (rule instanceof CSSMediaRule && rule.conditionText === DARK ? [rule] : []));

/** @param {string} theme */
function apply(theme) {
  for (const rule of darkRules) rule.media.mediaText = theme === "dark" ? "all" : "not all";
  document.documentElement.style.colorScheme = theme;
}

export function switchTheme() {
  const chosen = document.documentElement.style.colorScheme;
  const theme = (chosen ? chosen === "dark" : matchMedia(DARK).matches) ? "light" : "dark";
  apply(theme);
  sessionStorage.setItem("theme", theme);
}

const stored = sessionStorage.getItem("theme");
if (stored) apply(stored);

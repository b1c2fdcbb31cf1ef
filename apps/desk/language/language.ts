/** The page speaks whichever of Swedish and English the browser lists first, or else English. */
export const isSwedish = navigator.languages.find((language) => /^(sv|en)\b/.test(language))?.startsWith('sv') ?? false;

/** Every text is written in both languages where it is used, so that neither can be forgotten. */
export function t<Text>(english: Text, swedish: Text): Text {
  return isSwedish ? swedish : english;
}

declare const PINFOLD_VERSION: string | undefined;
declare const PINFOLD_READERS: string | undefined;

/** The build fills this in from package.json. */
export const VERSION: string = typeof PINFOLD_VERSION === "string" ? PINFOLD_VERSION : "0.0.0";

/** Changes whenever the code that gets a file's text does. The build fills it in. */
export const READERS: string = typeof PINFOLD_READERS === "string" ? PINFOLD_READERS : "";

export const SEARCH_MODES = ['keyword', 'hybrid'] as const;
export type SearchMode = (typeof SEARCH_MODES)[number];

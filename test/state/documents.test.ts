import { documentStories } from "./document-stories.js";

documentStories(async () => {});

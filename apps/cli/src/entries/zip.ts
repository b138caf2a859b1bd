export { default as module } from '@active-tags/formats/zip';

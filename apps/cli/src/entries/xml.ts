export * from '@active-tags/xml';

export * from '@active-tags/xpath';

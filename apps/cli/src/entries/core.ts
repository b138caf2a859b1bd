export * from '@active-tags/core';

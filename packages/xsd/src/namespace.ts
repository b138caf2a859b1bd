export const XML_SCHEMA = 'http://www.w3.org/2001/XMLSchema';

export * from './rules';
export { zipOf } from './documents/zip-stream';
export { type Books, type BooksRequest, booksRequestSchema, ExportBooks } from './books/export-books';
export { ExportDocument } from './documents/export-document';
export { ExportDocuments, type ExportRequest } from './documents/export-documents';
export { type ExportedDocument, exportOptionsSchema, FORMATS } from './documents/exporter';
export { ExportsModule } from './exports.module';
export { type Selection, selectionSchema } from './selection';
export { ShowReport } from './report/show-report';

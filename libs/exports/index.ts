export * from './rules';
export { zipOf } from './archive';
export { type Books, type BooksRequest, booksRequestSchema, ExportBooks } from './export-books';
export { ExportDocument } from './export-document';
export { ExportDocuments, type ExportRequest } from './export-documents';
export { type ExportedDocument, exportOptionsSchema, FORMATS } from './exporter';
export { ExportsModule } from './exports.module';
export { type Selection, selectionSchema } from './selection';
export { ShowReport } from './show-report';

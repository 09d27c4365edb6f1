export { type BlobContent, BlobStore } from './blob-store';
export { FolderBlobStore } from './folder-blob-store';
export { S3BlobStore } from './s3-blob-store';

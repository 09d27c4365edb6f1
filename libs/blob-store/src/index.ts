export { BlobStore } from './blob-store';
export { FolderBlobStore } from './folder-blob-store';

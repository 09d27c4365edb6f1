# Logs, artifacts and caches. With PAWL_S3_URL set, remove this file and the patch that mounts it.
apiVersion: v1
kind: PersistentVolumeClaim
metadata:
  name: pawl-blobs
spec:
  accessModes: [ReadWriteMany]
  resources:
    requests: { storage: 100Gi }

apiVersion: v1
kind: PersistentVolumeClaim
metadata:
  name: unmix-data
spec:
  accessModes: [ReadWriteMany]
  resources:
    requests: {storage: 1Ti}

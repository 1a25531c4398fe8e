# Hoistway as a sidecar in each WordPress pod. Point your Ingress at the Service `site`.
#   kubectl create secret generic hoistway --from-literal=admin-token=$(openssl rand -hex 24)
# The `wordpress` container stands for your own: it needs a Secret `wordpress` with its
# WORDPRESS_* variables, and a ReadWriteMany claim `wordpress` for its files.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: site
spec:
  replicas: 3
  strategy:
    rollingUpdate: { maxUnavailable: 0, maxSurge: 1 }
  selector:
    matchLabels: { app: site }
  template:
    metadata:
      labels: { app: site }
    spec:
      # Longer than drainMs and shutdownMs together, and than WordPress's preStop.
      terminationGracePeriodSeconds: 40
      containers:
        - name: hoistway
          # Build the Dockerfile and push it to a registry of yours.
          image: registry.example.com/hoistway:0.1.0
          env:
            - { name: HOISTWAY_ORIGIN, value: 'http://127.0.0.1:80' }
            # Probes come to the pod's address. All else on this port needs the token.
            - { name: HOISTWAY_ADMIN_HOST, value: '0.0.0.0' }
            # WordPress and any mesh's proxy share the pod's loopback, so that earns no trust.
            - { name: HOISTWAY_ADMIN_REQUIRE_TOKEN, value: 'true' }
            - name: HOISTWAY_ADMIN_TOKEN
              valueFrom:
                secretKeyRef: { name: hoistway, key: admin-token }
            # Requests keep arriving until every proxy has heard that the pod is going.
            - { name: HOISTWAY_TIMEOUTS_DRAIN_MS, value: '10000' }
            - { name: HOISTWAY_TIMEOUTS_SHUTDOWN_MS, value: '15000' }
          ports:
            - { name: http, containerPort: 8080 }
            - { name: admin, containerPort: 9090 }
          readinessProbe:
            httpGet: { path: /readyz, port: admin }
            periodSeconds: 2
            timeoutSeconds: 2
          livenessProbe:
            httpGet: { path: /healthz, port: admin }
            initialDelaySeconds: 10
            timeoutSeconds: 5
          resources:
            requests: { cpu: 100m, memory: 256Mi }
            # Without convert.enabled, 512Mi is enough.
            limits: { memory: 1024Mi }
          securityContext:
            runAsNonRoot: true
            readOnlyRootFilesystem: true
            allowPrivilegeEscalation: false
            capabilities: { drop: [ALL] }
            seccompProfile: { type: RuntimeDefault }

        - name: wordpress
          image: wordpress:7-apache
          envFrom:
            - secretRef: { name: wordpress }
          volumeMounts:
            - { name: files, mountPath: /var/www/html }
          # Hoistway's readiness says nothing of the origin, so this keeps a starting pod out.
          readinessProbe:
            tcpSocket: { port: 80 }
            periodSeconds: 2
          # Both containers are stopped at once, and the origin has to outlast Hoistway.
          lifecycle:
            preStop:
              exec: { command: [sleep, '26'] }
      volumes:
        - name: files
          persistentVolumeClaim: { claimName: wordpress }
---
apiVersion: v1
kind: Service
metadata:
  name: site
spec:
  selector: { app: site }
  ports:
    - { name: http, port: 80, targetPort: http }
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: site
spec:
  maxUnavailable: 1
  selector:
    matchLabels: { app: site }

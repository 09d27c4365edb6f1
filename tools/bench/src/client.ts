import { ApiClient } from '@pawl/api-client';
import { ApiError, type Endpoint, type RequestOf, type ResponseOf } from '@pawl/contracts';
import { Agent, request as httpRequest } from 'node:http';

const agent = new Agent({ keepAlive: true, timeout: 60_000 });

/** Like ApiClient, but over node:http: `fetch` would take more of the machine than the server that it measures. */
export class Client {
  readonly api: ApiClient;

  constructor(
    url: string,
    private readonly token: string,
  ) {
    this.api = new ApiClient(url, token);
  }

  call<E extends Endpoint>(endpoint: E, request: RequestOf<E>): Promise<ResponseOf<E>> {
    const url = this.api.urlOf(endpoint, request);
    const { method } = endpoint;
    const body = JSON.stringify((request as { body?: unknown }).body);
    const headers = { authorization: `Bearer ${this.token}`, ...(body && { 'content-type': 'application/json' }) };
    return new Promise((resolve, reject) => {
      const sending = httpRequest(url, { method, headers, agent }, (response) => {
        const { statusCode = 0 } = response;
        let text = '';
        response.setEncoding('utf8').on('error', reject);
        response.on('data', (chunk: string) => (text += chunk));
        response.on('end', () => {
          if (statusCode >= 300) reject(new ApiError(statusCode, `${method} ${url} was answered with ${text}`));
          else resolve((text && JSON.parse(text)) as ResponseOf<E>);
        });
      });
      sending.on('error', reject).end(body);
    });
  }
}

import { Controller } from '@nestjs/common';
import { allEndpoints, documentationApi as api } from '@pawl/contracts';
import { Handles, type Input } from '@pawl/service-kit';
import { readFile } from 'node:fs/promises';
import path from 'node:path';
import { openApiDocument } from './open-api';

// The bundler fills it in from package.json.
declare const PAWL_VERSION: string;

// The build copies Swagger UI beside the bundle.
const ASSETS = path.join(__dirname, 'swagger-ui');

const POLICY = "default-src 'self'; img-src 'self' data:; style-src 'self' 'unsafe-inline'; frame-ancestors 'none'";

const PAGE = `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Pawl API</title>
<link rel="icon" href="data:,">
<link rel="stylesheet" href="/v4/documentation/swagger-ui.css">
<div id="api"></div>
<script src="/v4/documentation/swagger-ui-bundle.js"></script>
<script src="/v4/documentation/start.js"></script>
</html>
`;

const START = `SwaggerUIBundle({
  url: '/v4/openapi.json', dom_id: '#api', deepLinking: true, docExpansion: 'none', tagsSorter: 'alpha', validatorUrl: null,
});
`;

@Controller()
export class DocumentationController {
  private document?: object;

  @Handles(api.openApi)
  openApi(): object {
    return (this.document ??= openApiDocument(allEndpoints, PAWL_VERSION));
  }

  @Handles(api.page)
  page({ reply }: Input<typeof api.page>): string {
    void reply.type('text/html; charset=utf-8').header('content-security-policy', POLICY);
    return PAGE;
  }

  @Handles(api.asset)
  async asset({ params: { file }, reply }: Input<typeof api.asset>): Promise<string> {
    const content = file === 'start.js' ? START : await readFile(path.join(ASSETS, file), 'utf8');
    void reply.type(`text/${file.endsWith('.css') ? 'css' : 'javascript'}; charset=utf-8`);
    void reply.header('cache-control', 'max-age=3600');
    return content;
  }
}

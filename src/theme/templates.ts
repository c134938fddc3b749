// The layout. It assigns no names, since a macro shares one scope with the page that expands it.

const renderDocument = (body: string): string => `<al-setdefault name="head"></al-setdefault>
<alx-theme part="document-start">
<title><al-usearg name="title"><alx-theme part="title-suffix"></title>
<al-usearg name="head">
</head>
<body>
${body}
</body>
</html>`;

const PAGE = `<alx-theme part="top-bar">
<div class="alx-shell">
<alx-theme part="navigation">
<main id="alx-main" tabindex="-1">
<alx-theme part="flashes">
<alx-breadcrumbs><al-usearg name="breadcrumbs"></alx-breadcrumbs>
<div class="alx-heading"><h1><al-usearg name="title"></h1><div class="actions"><al-usearg name="actions"></div></div>
<al-usearg>
</main>
</div>`;

const PANEL = `<main class="alx-panel">
<alx-theme part="brand">
<alx-theme part="flashes">
<div class="card">
<h1><al-usearg name="title"></h1>
<al-usearg>
</div>
</main>`;

/** Every application of `createApp` has these. A file with the same name under `templatePath` replaces one. */
export const THEME_TEMPLATES: Readonly<Record<string, string>> = {
  'theme/layout.html': `<al-macro name="themePage">
<al-setdefault name="breadcrumbs"><alx-theme part="section-link"></al-setdefault>
<al-setdefault name="actions"></al-setdefault>
${renderDocument(PAGE)}
</al-macro>
<al-macro name="themePanel">
${renderDocument(PANEL)}
</al-macro>`,
};

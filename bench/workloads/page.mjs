import { escapeHtml as e } from '../../dist/index.js';
import { customers } from './data.mjs';

// A layout with a title and a body, two includes, and a card that is drawn once for each of 20 customers.
const scripts = (ending, include) => ({
  [`nav.${ending}`]:
    '<nav><% for (const link of it.links) { %><a href="<%= link.url %>"><%= link.text %></a><% } %></nav>',
  [`footer.${ending}`]: '<footer>Signed in as <%= it.user %></footer>',
  [`layout.${ending}`]:
    `<div class="page"><h1><%= it.title %></h1>${include('nav')}<main><%~ it.body %></main>${include('footer')}</div>`.replace(
      '<%~',
      ending === 'ejs' ? '<%-' : '<%~',
    ),
});
const scriptCard =
  '<article><h2><%= customer.name %></h2><p><%= customer.city %>, <%= customer.orders %> orders</p></article>';

const card = (customer) =>
  `<article><h2>${e(customer.name)}</h2><p>${e(customer.city)}, ${customer.orders} orders</p></article>`;

function layout({ title, links, user }, body) {
  let nav = '<nav>';
  for (const link of links) nav += `<a href="${e(link.url)}">${e(link.text)}</a>`;
  return `<div class="page"><h1>${e(title)}</h1>${nav}</nav><main>${body}</main><footer>Signed in as ${e(user)}</footer></div>`;
}

export const page = {
  title: 'page with layout, macros and includes',
  data: {
    title: 'Customers & orders',
    user: 'Cleo Marsh',
    links: ['Home', 'Orders', 'Customers', 'Reports', 'Settings'].map((text) => ({
      text,
      url: `/${text.toLowerCase()}`,
    })),
    customers: customers(20),
  },
  files: {
    'nav.html':
      '<nav><al-for vars="link" expr="links"><a href="<al-value expr="link.url">"><al-value expr="link.text"></a></al-for></nav>',
    'footer.html': '<footer>Signed in as <al-value expr="user"></footer>',
    'layout.html':
      '<al-macro name="layout"><div class="page"><h1><al-usearg name="title"></h1><al-include name="nav.html"><main><al-usearg></main><al-include name="footer.html"></div></al-macro>',
    'main.html': `<al-include name="layout.html">
<al-macro name="card"><article><h2><al-value expr="customer.name"></h2><p><al-value expr="customer.city">, <al-value expr="customer.orders"> orders</p></article></al-macro>
<al-expand name="layout" titleargexpr="title"><al-for vars="customer" expr="customers"><al-expand name="card"/></al-for></al-expand>`,

    'nav.tmpl': '<nav>#for $link in $links#<a href="$link.url">$link.text</a>#end for#</nav>',
    'footer.tmpl': '<footer>Signed in as $user</footer>',
    'layout.tmpl':
      '<div class="page"><h1>#block heading#Untitled#end block#</h1>#include "nav.tmpl"#<main>#block body#Empty#end block#</main>#include "footer.tmpl"#</div>',
    'main.tmpl': `#extends layout
#def card($customer): <article><h2>$customer.name</h2><p>$customer.city, $customer.orders orders</p></article>
#def heading: $title
#def body: #for $customer in $customers#$card($customer)#end for#
`,

    'nav.pug': 'nav\n  each link in self.links\n    a(href=link.url)= link.text',
    'footer.pug': 'footer Signed in as #{self.user}',
    'layout.pug': '.page\n  h1\n    block heading\n  include nav.pug\n  main\n    block body\n  include footer.pug',
    'main.pug': `extends layout.pug
mixin card(customer)
  article
    h2= customer.name
    p #{customer.city}, #{customer.orders} orders
block heading
  = self.title
block body
  each customer in self.customers
    +card(customer)`,

    ...scripts('eta', (name) => `<%~ include('${name}', it) %>`),
    'main.eta': `<% layout('layout'); function card(customer) { %>${scriptCard}<% } for (const customer of it.customers) card(customer); %>`,

    ...scripts('ejs', (name) => `<%- include('${name}') %>`),
    'body.ejs': `<% function card(customer) { %>${scriptCard}<% } for (const customer of it.customers) card(customer); %>`,
    'main.ejs': "<%- include('layout', { body: include('body') }) %>",

    'nav.hbs': '<nav>{{#each links}}<a href="{{url}}">{{text}}</a>{{/each}}</nav>',
    'footer.hbs': '<footer>Signed in as {{user}}</footer>',
    'card.hbs': '<article><h2>{{name}}</h2><p>{{city}}, {{orders}} orders</p></article>',
    'layout.hbs': '<div class="page"><h1>{{title}}</h1>{{> nav}}<main>{{> body}}</main>{{> footer}}</div>',
    'main.hbs': '{{#> layout}}{{#*inline "body"}}{{#each customers}}{{> card}}{{/each}}{{/inline}}{{/layout}}',

    'nav.njk': '<nav>{% for link in links %}<a href="{{ link.url }}">{{ link.text }}</a>{% endfor %}</nav>',
    'footer.njk': '<footer>Signed in as {{ user }}</footer>',
    'layout.njk':
      '<div class="page"><h1>{% block heading %}{% endblock %}</h1>{% include "nav.njk" %}<main>{% block body %}{% endblock %}</main>{% include "footer.njk" %}</div>',
    'main.njk': `{% extends "layout.njk" %}
{% macro card(customer) %}<article><h2>{{ customer.name }}</h2><p>{{ customer.city }}, {{ customer.orders }} orders</p></article>{% endmacro %}
{% block heading %}{{ title }}{% endblock %}
{% block body %}{% for customer in customers %}{{ card(customer) }}{% endfor %}{% endblock %}`,

    'nav.marko': '<nav><for|link| of=input.links><a href=link.url>${link.text}</a></for></nav>',
    'footer.marko': '<footer>Signed in as ${input.user}</footer>',
    'layout.marko': `import Nav from './nav.marko';
import Footer from './footer.marko';
<div class="page"><h1>\${input.title}</h1><Nav links=input.links/><main><\${input.content}/></main><Footer user=input.user/></div>`,
    'card.marko':
      '<article><h2>${input.customer.name}</h2><p>${input.customer.city}, ${input.customer.orders} orders</p></article>',
    'main.marko': `import Layout from './layout.marko';
import Card from './card.marko';
<Layout title=input.title links=input.links user=input.user><for|customer| of=input.customers><Card customer=customer/></for></Layout>`,
  },
  byHand(data) {
    let body = '';
    for (const customer of data.customers) body += card(customer);
    return layout(data, body);
  },
};

import { UserError } from 'albatross-ts';
import { attachmentsOf, findAttachment } from '../model/attachments.ts';
import { cancelBooking, findBooking, mayChange } from '../model/bookings.ts';
import { app, refuse } from '../site.ts';

// `next` is the list or month that linked here. The query has it only if it leads within the application.
app.page('/bookings/:id', {
  template: 'booking.html',
  guard(ctx) {
    const booking = findBooking(ctx.params.id);
    if (booking) return { booking, mayChange: mayChange(ctx.user, booking) };
    throw new UserError('unknown-page', ctx._('There is no such booking. It may have been cancelled.'), {
      status: 404,
    });
  },
  data(ctx) {
    const { booking } = ctx.access;
    // The visitor sends this mail, so the host that they used will do. For mail from the server, see `app.url`.
    const address = `${ctx.request.getScheme()}://${ctx.request.getHost()}${ctx.request.path}`;
    return {
      listUrl: ctx.query.next,
      attachments: attachmentsOf(booking.id),
      mail: `mailto:?subject=${encodeURIComponent(booking.title)}&body=${encodeURIComponent(address)}`,
    };
  },
  actions: {
    cancel(ctx) {
      const { booking } = ctx.access;
      // The button may have been drawn yesterday.
      if (!ctx.access.mayChange) refuse(ctx._('You may not change this booking.'));
      cancelBooking(booking.id);
      ctx.flash(ctx._('“%(title)s” is cancelled.', { title: booking.title }), 'success');
      ctx.redirect(ctx.query.next ?? ctx.url('/'));
    },
  },
});

// A route has no session to check, so a download is a page without a template.
app.page('/attachments/:id', {
  data(ctx) {
    const { content, filename } = findAttachment(ctx.params.id) ?? ctx.notFound();
    return ctx.sendDownload(content, { filename });
  },
});

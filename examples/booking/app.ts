// Each of these modules adds its pages to the application.
import './pages/book.ts';
import './pages/booking.ts';
import './pages/list.ts';
import './pages/month.ts';
import './pages/report.ts';
import './pages/rooms.ts';

export { app, auth } from './site.ts';

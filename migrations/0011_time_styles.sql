-- How an instance's file wrote its times, such as 'hours' for 1:05:15, so that its page can do the same.
-- Null is plain numbers. It is no part of the content's digest.
ALTER TABLE store.instances ADD time_style text;

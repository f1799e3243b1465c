using AuctionPlatform.Domain.Webhooks;
using Npgsql;

namespace AuctionPlatform.Server.Mail;

/// <summary>An event that people may be mailed about.</summary>
public sealed record Notice(long Position, string Stream, int Index);

/// <summary>One mail that is owed.</summary>
/// <param name="Notice">What it is about.</param>
/// <param name="Recipient">The stream of the account that it is for.</param>
/// <param name="Failures">How often it was not taken.</param>
/// <param name="IsLate">Whether the bidder could not be reached then, and so is owed the round's invitation.</param>
public sealed record OwedMail(Notice Notice, string Recipient, int Failures, bool IsLate = false);

/// <summary>
/// The mails that are still to be sent, each with retries of its own, so that one mailbox holds up no other.
/// A row only points at an event and an account: it holds no address and no text.
/// </summary>
public sealed class Outbox(Database database)
{
    /// <summary>
    /// The mail's row among the webhooks' deliveries. Its position is that of the last notice queued.
    /// </summary>
    public const string DeliveryName = "mail";

    // A mail that was put off has a cause. One that was given up has an error, and stays for staff to see.
    internal const string Schema = """
        create table if not exists auction.outbox (
          position bigint,
          recipient text,
          stream text not null,
          index int not null,
          failures int not null default 0,
          due_at timestamptz not null default now(),
          error text,
          primary key (position, recipient));
        create index if not exists outbox_in_turn on auction.outbox ((stream <> recipient), position)
          where error is null;
        alter table auction.outbox
          add column if not exists cause text,
          add column if not exists queued_at timestamptz not null default now(),
          add column if not exists is_late bool not null default false;
        create index if not exists outbox_failed on auction.outbox (due_at) where failures > 0;
        create index if not exists outbox_by_recipient on auction.outbox (recipient);
        """;

    /// <summary>
    /// Where mail was never on, or the database was restored, starts it at the present. Of the past it takes only the
    /// invitations, which nobody has seen unless they were mailed.
    /// </summary>
    public Task BeginAsync(DateTimeOffset now) =>
        database.Source.ExecuteAsync(
            $"""
            with begun as (
              insert into auction.deliveries (webhook, state, position, failures)
              values ($1, $2, {EventSql.LastPosition}, 0)
              on conflict do nothing returning position)
            insert into auction.outbox (position, recipient, stream, index)
            select n.position, n.stream, n.stream, n.index from auction.notices n, begun
            where n.is_invitation and n.at > $3 and n.position <= begun.position
            on conflict do nothing
            """,
            DeliveryName,
            (int)DeliveryState.Active,
            now - Invitation.Lifetime
        );

    public Task<List<Notice>> NoticesAsync(long after, int limit) =>
        database.ListSource.ListAsync(
            "select position, stream, index from auction.notices where position > $1 order by position limit $2",
            [after, limit],
            NoticeOf
        );

    /// <summary>
    /// Owes the notice to each of these accounts. News of an account outdates the refusals of its earlier news, such
    /// as of an invitation to a mistyped address.
    /// </summary>
    public Task AddAsync(Notice notice, IEnumerable<string> recipients) =>
        database.ListSource.ExecuteAsync(
            """
            with outdated as (
              delete from auction.outbox where recipient = $2 and stream = $2 and error is not null and position < $1)
            insert into auction.outbox (position, stream, index, recipient) select $1, $2, $3, unnest($4)
            on conflict do nothing
            """,
            notice.Position,
            notice.Stream,
            notice.Index,
            recipients.ToArray()
        );

    /// <summary>The streams of those of these bidders that have an address.</summary>
    public Task<List<string>> ReachableAsync(IEnumerable<string> bidders) =>
        database.ListSource.ListAsync(
            "select id from auction.accounts where role = $1 and id = any($2) and has_email",
            [(int)Role.Bidder, bidders.ToArray()],
            row => Streams.OfAccount(Role.Bidder, row.GetString(0))
        );

    /// <summary>Owes a bidder the invitation to each round that named it before this notice and is still open.</summary>
    public Task AddOpenRoundsAsync(Notice notice, DateTimeOffset now) =>
        database.ListSource.ExecuteAsync(
            """
            insert into auction.outbox (position, stream, index, recipient, is_late)
            select n.position, n.stream, n.index, $1, true
            from auction.guests g join auction.rounds r using (position), lateral (
              select position, stream, index from auction.notices
              where stream = 'round/' || r.id and position < $3 order by position desc limit 1) n
            where g.bidder = $2 and r.phase = 'open' and (r.closes_at <= $4) is not true
            on conflict (position, recipient) do update
            set is_late = true, error = null, cause = null, failures = 0, due_at = now(), queued_at = now()
            """,
            notice.Stream,
            Streams.IdOf(notice.Stream),
            notice.Position,
            now
        );

    /// <summary>
    /// Oldest first, but mail about one's own account goes ahead of mail about a round, and what has failed goes last.
    /// </summary>
    public Task<List<OwedMail>> DueAsync(int limit) =>
        database.ListSource.ListAsync(
            """
            select position, stream, index, recipient, failures, is_late from (
              (select *, null::timestamptz as retry_at from auction.outbox
                where error is null and failures = 0 order by stream <> recipient, position limit $1)
              union all
              (select *, due_at from auction.outbox
                where error is null and failures > 0 and due_at <= now() order by due_at limit $1)) due
            order by retry_at nulls first, stream <> recipient, position limit $1
            """,
            [limit],
            row => new OwedMail(NoticeOf(row), row.GetString(3), row.GetInt32(4), row.GetBoolean(5))
        );

    public Task RemoveAsync(OwedMail mail) =>
        database.ListSource.ExecuteAsync(
            "delete from auction.outbox where position = $1 and recipient = $2",
            mail.Notice.Position,
            mail.Recipient
        );

    public Task PutOffAsync(OwedMail mail, TimeSpan pause, string cause) =>
        database.ListSource.ExecuteAsync(
            """
            update auction.outbox set failures = failures + 1, due_at = now() + $3, cause = $4
            where position = $1 and recipient = $2
            """,
            mail.Notice.Position,
            mail.Recipient,
            pause,
            cause
        );

    /// <summary>Keeps the mail for a week, for staff to see and send again.</summary>
    public Task GiveUpAsync(OwedMail mail, string cause) =>
        database.ListSource.ExecuteAsync(
            """
            with forgotten as (delete from auction.outbox where failures > 0 and error is not null and due_at < now() - $4)
            update auction.outbox set failures = failures + 1, due_at = now(), error = $3
            where position = $1 and recipient = $2
            """,
            mail.Notice.Position,
            mail.Recipient,
            cause,
            Invitation.Lifetime
        );

    /// <summary>Makes each mail that has failed or was given up due as a new one: one account's, or everyone's.</summary>
    public Task RetryAsync(string? recipient) =>
        database.ListSource.ExecuteAsync(
            """
            update auction.outbox
            set failures = 0, due_at = now(), error = null, cause = null,
              queued_at = case when error is null then queued_at else now() end
            where failures > 0 and ($1 = '' or recipient = $1)
            """,
            recipient ?? ""
        );

    private static Notice NoticeOf(NpgsqlDataReader row) => new(row.GetInt64(0), row.GetString(1), row.GetInt32(2));
}

using AuctionPlatform.Domain.Webhooks;
using Npgsql;

namespace AuctionPlatform.Server.Mail;

/// <summary>An event that people may be mailed about.</summary>
public sealed record Notice(long Position, string Stream, int Index);

/// <summary>One mail that is owed: about a notice, to the account of the stream <paramref name="Recipient"/>.</summary>
public sealed record OwedMail(Notice Notice, string Recipient, int Failures);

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

    // A mail that was refused for good has an error, and stays for staff to see.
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
        """;

    private const int RefusalsShown = 20;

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

    /// <summary>Owes the notice to each of these accounts.</summary>
    public Task AddAsync(Notice notice, IEnumerable<string> recipients) =>
        database.ListSource.ExecuteAsync(
            """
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

    /// <summary>Oldest first, but mail about one's own account goes ahead of mail about a round.</summary>
    public Task<List<OwedMail>> DueAsync(int limit) =>
        database.ListSource.ListAsync(
            """
            select position, stream, index, recipient, failures from auction.outbox
            where error is null and due_at <= now() order by stream <> recipient, position limit $1
            """,
            [limit],
            row => new OwedMail(NoticeOf(row), row.GetString(3), row.GetInt32(4))
        );

    public Task RemoveAsync(OwedMail mail) =>
        database.ListSource.ExecuteAsync(
            "delete from auction.outbox where position = $1 and recipient = $2",
            mail.Notice.Position,
            mail.Recipient
        );

    /// <summary>Counts a failure, and tries again after the pause, or never if there is an error to keep.</summary>
    public Task FailAsync(OwedMail mail, TimeSpan pause, string? lastingError) =>
        database.ListSource.ExecuteAsync(
            """
            update auction.outbox set failures = failures + 1, due_at = now() + $3, error = $4
            where position = $1 and recipient = $2
            """,
            mail.Notice.Position,
            mail.Recipient,
            pause,
            lastingError
        );

    public Task ForgetOldRefusalsAsync() =>
        database.ListSource.ExecuteAsync(
            "delete from auction.outbox where error is not null and due_at < now() - $1",
            Invitation.Lifetime
        );

    public async Task<MailStatus> StatusAsync(bool isEnabled)
    {
        var refused = await database.ListSource.ListAsync(
            "select recipient, due_at, error from auction.outbox where error is not null order by due_at desc limit $1",
            [RefusalsShown],
            row => new RefusedMail(
                Streams.RoleOf(row.GetString(0)),
                Streams.IdOf(row.GetString(0)),
                row.GetFieldValue<DateTimeOffset>(1),
                row.GetString(2)
            )
        );
        var status = await database.ListSource.ListAsync(
            """
            select count(*), (select last_error from auction.deliveries where webhook = $1)
            from auction.outbox where error is null
            """,
            [DeliveryName],
            row => new MailStatus(isEnabled, row.GetInt64(0), refused) { LastError = row.TextOrNull(1) }
        );
        return status.Single();
    }

    private static Notice NoticeOf(NpgsqlDataReader row) => new(row.GetInt64(0), row.GetString(1), row.GetInt32(2));
}

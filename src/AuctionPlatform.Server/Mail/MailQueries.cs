using Npgsql;

namespace AuctionPlatform.Server.Mail;

/// <summary>How much mail has not left, and since when the oldest that still may has waited.</summary>
internal sealed record MailBacklog(long Waiting, DateTimeOffset? WaitingSince, long Refused, string? LastError);

/// <summary>What staff and the metrics are told of the outbox. A null recipient stands for all.</summary>
internal sealed class MailQueries(Database database)
{
    private const int MailsShown = 20;

    private const string IsChosen = "($1 = '' or recipient = $1)";
    private const string IsRecentRefusal = "error is not null and due_at > now() - $2";

    public async Task<MailBacklog> BacklogAsync(string? recipient = null)
    {
        var rows = await database.ListSource.ListAsync(
            $"""
            select count(*) filter (where error is null), min(queued_at) filter (where error is null),
              count(*) filter (where {IsRecentRefusal}), (select last_error from auction.deliveries where webhook = $3)
            from auction.outbox where {IsChosen}
            """,
            [recipient ?? "", Invitation.Lifetime, Outbox.DeliveryName],
            row => new MailBacklog(
                row.GetInt64(0),
                row.GetFieldValue<DateTimeOffset?>(1),
                row.GetInt64(2),
                row.TextOrNull(3)
            )
        );
        return rows.Single();
    }

    /// <summary>First those that have failed, then the oldest.</summary>
    public Task<List<WaitingMail>> WaitingAsync(string? recipient) =>
        database.ListSource.ListAsync(
            $"""
            select recipient, stream, queued_at, failures, cause from auction.outbox
            where {IsChosen} and error is null order by failures = 0, position limit {MailsShown}
            """,
            [recipient ?? ""],
            row => new WaitingMail(RoleOf(row), IdOf(row), row.GetString(1), TimeOf(row), row.GetInt32(3))
            {
                Error = row.TextOrNull(4),
            }
        );

    public Task<List<RefusedMail>> RefusedAsync(string? recipient) =>
        database.ListSource.ListAsync(
            $"""
            select recipient, stream, due_at, error from auction.outbox
            where {IsChosen} and {IsRecentRefusal} order by due_at desc limit {MailsShown}
            """,
            [recipient ?? "", Invitation.Lifetime],
            row => new RefusedMail(RoleOf(row), IdOf(row), TimeOf(row), row.GetString(3)) { About = row.GetString(1) }
        );

    private static Role RoleOf(NpgsqlDataReader row) => Streams.RoleOf(row.GetString(0));

    private static string IdOf(NpgsqlDataReader row) => Streams.IdOf(row.GetString(0));

    private static DateTimeOffset TimeOf(NpgsqlDataReader row) => row.GetFieldValue<DateTimeOffset>(2);
}

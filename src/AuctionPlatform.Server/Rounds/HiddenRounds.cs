namespace AuctionPlatform.Server.Rounds;

/// <summary>
/// Turns a stranger away from a round without reading the round, which would take long and so reveal it.
/// </summary>
public sealed class HiddenRounds(Database database)
{
    /// <summary>
    /// True only if the round has finished, so that no invitation can follow, and its roster leaves the bidder out.
    /// Otherwise the round's own log must say.
    /// </summary>
    public async Task<bool> IsHiddenAsync(string round, string bidder)
    {
        using var expiry = new CancellationTokenSource(database.Timeouts.HiddenRound);
        try
        {
            await using var connection = await database.ListSource.OpenConnectionAsync(expiry.Token);
            await using var command = connection.Command(
                """
                select true from auction.rounds r
                where r.id = $1 and r.has_roster and r.phase in ('settled', 'cancelled')
                  and not exists (select from auction.guests g where g.bidder = $2 and g.position = r.position)
                """,
                round,
                bidder
            );
            return await command.ExecuteScalarAsync(expiry.Token) is true;
        }
        catch (Exception failure) when (failure is OperationCanceledException || Database.IsOutage(failure))
        {
            return false;
        }
    }
}

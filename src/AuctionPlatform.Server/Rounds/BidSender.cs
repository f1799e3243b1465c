using AuctionPlatform.Domain.Proofs;
using AuctionPlatform.Server.Deadlines;
using AuctionPlatform.Server.Sharing;

namespace AuctionPlatform.Server.Rounds;

/// <summary>Hands a bid or a withdrawal to its round, with what the node knows of its arrival.</summary>
internal sealed class BidSender(IGrainFactory grains, LocalRounds local, BidIntake intake, DatabaseFormat format)
{
    private static readonly TimeSpan FirstPause = TimeSpan.FromMilliseconds(50);
    private static readonly TimeSpan LongestPause = TimeSpan.FromSeconds(1);

    public async Task<Result<Receipt>> SendAsync(string id, BidCommand command)
    {
        if (!Ids.IsValid(id))
        {
            return Refusal.UnknownRound(id);
        }

        var answer = await SendFirstAsync(id, command);

        // One that came late is told so only once the round has closed, as it may repeat one that came in time.
        var pause = FirstPause;
        while (answer.Refusal == RoundBidding.TakingLastBids)
        {
            await AdmittedRequest.WaitOutsideAsync(Task.Delay(pause));
            pause = pause * 2 < LongestPause ? pause * 2 : LongestPause;
            answer = await CallAsync(id, command);
        }

        return answer;
    }

    private static Task<Result<Receipt>> CallOlderSiloAsync(IRoundGrain round, BidCommand command) =>
        command switch
        {
            PlaceBid bid => round.BidInPartsAsync(new(bid.Bidder, bid.Amount), bid.IdempotencyKey, bid.Key, bid.Seen),
            PlaceEnvelope bid => round.SealedBidInPartsAsync(bid.Bidder, bid.Envelope, bid.IdempotencyKey, bid.Seen),
            _ => round.WithdrawInPartsAsync(command.Bidder, command.IdempotencyKey, command.Seen),
        };

    private async Task<Result<Receipt>> SendFirstAsync(string id, BidCommand command)
    {
        if (BidArrival.For(id) is not { } arrival)
        {
            return await CallAsync(id, command);
        }

        using (arrival)
        {
            if (command is WithdrawBid)
            {
                intake.NoteWithdrawal(arrival, command.Bidder);
            }

            var isOvertaken = command is not WithdrawBid && intake.IsOvertaken(arrival, command.Bidder);
            return await CallAsync(id, command with { ArrivedAt = arrival.At, IsOvertaken = isOvertaken });
        }
    }

    private Task<Result<Receipt>> CallAsync(string id, BidCommand command)
    {
        if (local.TryBid(id, command) is { } started)
        {
            return started;
        }

        var round = grains.Round(id);
        return format.IsAtLeast(3) ? round.BidAsync(command) : CallOlderSiloAsync(round, command);
    }
}

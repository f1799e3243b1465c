using AuctionPlatform.Domain;
using AuctionPlatform.Domain.Proofs;
using AuctionPlatform.Server.Rounds;

namespace AuctionPlatform.Server.Tests.Simulation;

/// <summary>
/// A bidder that keeps changing its mind, over a network that holds requests back and delivers them again. It numbers
/// its requests in the order in which it meant them, and may send the next while an earlier one is still on its way.
/// </summary>
internal sealed class CarefulBidder(RoundSimulation simulation, Random random, string name, bool sendsPrecondition)
{
    private int _seen;

    public async Task<bool> RunAsync(IEnumerable<int> requests)
    {
        foreach (var request in requests)
        {
            // It withdraws whether or not a bid stands.
            var withdraws = random.Next(3) == 0;
            while (await SendAsync(request, withdraws) is { Code: "bid_changed" })
            {
                var round = await simulation.UntilAnsweredAsync(silo => silo.Views.ViewAsync(name));
                _seen = Math.Max(_seen, round.Value!.EntryCount - 1);
            }
        }

        return true;
    }

    private async Task<Refusal?> SendAsync(int request, bool withdraws)
    {
        int? seen = sendsPrecondition ? _seen : null;
        var key = $"k{request}";
        BidCommand command = withdraws ? new WithdrawBid(name) : new PlaceBid(name, request);
        switch (random.Next(4))
        {
            case 0:
                // Its only copy is held up, and the bidder gives up on it.
                simulation.Delay(request, Call);
                return null;
            case 1:
                simulation.Delay(request, Call);
                break;
        }

        var answer = await simulation.SendAsync(request, Call);
        _seen = Math.Max(_seen, answer.Value?.Index ?? 0);
        return answer.Refusal;

        Task<Result<Receipt>> Call(LiveRound silo) =>
            silo.Bidding.RunAsync(command with { IdempotencyKey = key, Seen = seen });
    }
}

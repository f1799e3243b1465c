using System.Collections.Concurrent;
using AuctionPlatform.Faults.Rig;

namespace AuctionPlatform.Faults.Neighbours;

/// <summary>Many bidders, signed in and each within its limits. One in four is on a slow line.</summary>
internal sealed class Crowd(Flooder[] members) : IDisposable
{
    public const int Size = 200;

    /// <summary>As many as a bidder may have reads under way.</summary>
    public const int Connections = 2;

    private const int OneSlowIn = 4;

    private static readonly TimeSpan Pause = TimeSpan.FromMilliseconds(500);

    public static async Task<Crowd> GatherAsync(Uri node, Api api, ConcurrentDictionary<int, int> statuses)
    {
        var members = new Flooder[Size];
        await Parallel.ForAsync(0, Size, new ParallelOptions { MaxDegreeOfParallelism = 16 }, async (place, _) =>
        {
            var bidder = await api.RegisterAsync($"crowd-{Guid.NewGuid():N}");
            members[place] = new(node, bidder.Id, bidder.Key, statuses) { Pause = Pause };
            await members[place].VisitAsync();
        });
        return new(members);
    }

    public Task EachAsync(Func<Flooder, Task> flood, bool allSlow = false)
    {
        foreach (var (place, member) in members.Index())
        {
            member.ReadsSlowly = allSlow || place % OneSlowIn == 0;
        }

        return Task.WhenAll(members.Select(flood));
    }

    public void Dispose() => Array.ForEach(members, member => member.Dispose());
}

using System.Numerics;

namespace AuctionPlatform.Mechanisms.Version1;

/// <summary>Who holds each good that someone values, and what each bidder's goods weigh to it.</summary>
internal sealed class Holdings<T>(Valuations<T> table)
    where T : struct, IBinaryInteger<T>
{
    /// <summary>For each good, its holder's entry, or <see cref="Dealing.Nobody"/>.</summary>
    public int[] Entries { get; } = [.. Enumerable.Repeat(Dealing.Nobody, table.Goods)];

    public T[] Values { get; } = new T[table.Bidders];

    public int Holder(int good) => table.BidderOf[Entries[good]];

    /// <summary>What the good's holder would have without it.</summary>
    public T ValueWithout(int good) => Values[Holder(good)] - table.Weights[Entries[good]];

    /// <summary>Hands the entry's good to the entry's bidder.</summary>
    public void Give(int entry)
    {
        var good = table.GoodOf[entry];
        if (Entries[good] != Dealing.Nobody)
        {
            Values[Holder(good)] = ValueWithout(good);
        }

        Entries[good] = entry;
        Values[table.BidderOf[entry]] += table.Weights[entry];
    }
}

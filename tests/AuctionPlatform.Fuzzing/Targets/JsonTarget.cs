using System.Text.Json;
using AuctionPlatform.Cli;
using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.Fuzzing;

internal sealed class JsonTarget : Target
{
    public override IEnumerable<byte[]> Seeds =>
        Texts(
            """{"reserve":"0.5","decimals":2,"goods":[{"id":"a","weight":3}],"bids":[{"bidder":"b","amount":5e0}]}""",
            """{"goods":[],"bids":[{"bidder":"\ud83d\ude00","amount":"1","quality":null,"weights":{"a":1}}]}""",
            """{"goods":[],"direction":"sale","closesAt":"2030-01-31T12:00:00+01:00","roster":[{"bidder":"b"}]}""",
            """{"type":"cancelled","round":"r","index":1,"at":"2030-01-31T12:00:00Z","reason":null}""",
            "{\"goods\":[1,], // note\n\"reserve\":NaN}\r\n{}"
        );

    public override void Run(byte[] input)
    {
        Read<Auction>(input);
        Read<NewRound>(input);
        Read<Entry>(input);
        foreach (var (_, document) in JsonDocuments.Split(input, oneEachLine: input.Length % 2 == 0))
        {
            Require(!document.IsEmpty, "No document of a batch is empty.");
        }
    }

    private static void Read<T>(byte[] input)
        where T : class
    {
        T? value = null;
        MayRefuse<InvalidAuctionException>(() => value = AuctionJson.Read<T>(input));
        if (value is null)
        {
            return;
        }

        var written = JsonSerializer.SerializeToUtf8Bytes(value, AuctionJson.Options);
        var again = JsonSerializer.SerializeToUtf8Bytes(AuctionJson.Read<T>(written), AuctionJson.Options);
        Require(written.AsSpan().SequenceEqual(again), "What was read can be written and read back.");
    }
}

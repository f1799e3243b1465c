using System.Net;
using System.Net.Sockets;
using System.Text;
using System.Text.Json.Nodes;
using AuctionPlatform.Faults.Rig;
using AuctionPlatform.Testing;

namespace AuctionPlatform.Faults.Scenarios;

/// <summary>
/// Thousands of bids in the last seconds of rounds that share a deadline, on nodes that have served nothing since they
/// were restarted. Each bid has its own bidder and its own connection, which for one in five is new. None is sent twice.
/// </summary>
internal sealed class Storm(Testbed bed, Api api, TextWriter output)
{
    private const int Rounds = 2_000;
    private const int Bids = 5_000;
    private const int LateBids = 200;

    // With more, this process could not send them in time beside the nodes.
    private const int OneNewConnectionIn = 5;

    private static readonly TimeSpan Length = TimeSpan.FromSeconds(2);

    // A node knows no more exactly when a request came, and gives a bid no benefit of that doubt.
    private static readonly TimeSpan KernelTick = TimeSpan.FromMilliseconds(20);

    private static readonly TimeSpan TimeToPrepare = TimeSpan.FromSeconds(9);
    private static readonly TimeSpan TimeToRestartNode = TimeSpan.FromSeconds(7);

    public async Task<IReadOnlyCollection<string>> RunAsync()
    {
        var bidders = await api.RegisterAsync(Bids + LateBids);
        var deadline = DateTimeOffset.UtcNow + TimeToPrepare + (TimeToRestartNode * bed.Nodes.Count) + Length;
        await Parallel.ForAsync(0, Rounds, new ParallelOptions { MaxDegreeOfParallelism = 64 }, async (number, _) =>
            await api.OpenAsync($"storm-{number}", deadline)
        );
        await Task.WhenAll(bed.Nodes.Select(node => node.StartAsync()));

        var sent = await Task.Factory.StartNew(() => SendAll(bidders, deadline), TaskCreationOptions.LongRunning);
        var answers = await Task.WhenAll(sent.Select(AnswerAsync));
        var answeredAfter = DateTimeOffset.UtcNow - deadline;
        await Wait.UntilAsync("every round settles", async () => await CountAsync("round_settled") == Rounds);

        var inTime = answers.Where((_, place) => sent[place].SentBy < deadline - KernelTick).ToList();
        var late = answers.Where((_, place) => sent[place].SentFrom >= deadline).ToList();
        await output.WriteLineAsync(
            $"A storm on {bed.Nodes.Count} restarted node(s): sent in time {Tally(inTime)}; sent late {Tally(late)}. All were "
                + $"answered {answeredAfter.TotalSeconds:F1} s after the deadline, and settled after "
                + $"{(DateTimeOffset.UtcNow - deadline).TotalSeconds:F1} s."
        );
        (bool Holds, string Otherwise)[] promises =
        [
            (inTime.Count >= Bids * 0.95, "This machine could not send the storm in time."),
            (inTime.TrueForAll(status => status == "201"), "A bid that was sent in time was refused."),
            (late.TrueForAll(status => status == "409 round_closed"), "A bid that was sent late was not told so."),
            (
                await CountAsync("round_bid") == answers.Count(status => status == "201"),
                "The logs and the receipts differ."
            ),
        ];
        return [.. promises.Where(promise => !promise.Holds).Select(promise => promise.Otherwise)];
    }

    private static string Tally(List<string> statuses) =>
        string.Join(' ', statuses.CountBy(status => status).Select(count => $"{count.Key}×{count.Value}"));

    /// <summary>The status, and for a refusal its code.</summary>
    private static async Task<string> AnswerAsync(SentBid bid)
    {
        using var reader = new StreamReader(new NetworkStream(bid.Connection, ownsSocket: true));
        var reply = await reader.ReadToEndAsync().WaitAsync(Wait.Timeout);
        if (reply.Split("\r\n\r\n", 2) is not [var head, var body])
        {
            return "no answer";
        }

        var status = head.Split(' ')[1];
        var answer = JsonNode.Parse(body)!;
        return status == "503" ? $"{status} {answer["code"]}: {answer["detail"]}" : $"{status} {answer["code"]}".Trim();
    }

    private Task<long> CountAsync(string type) =>
        bed.QueryAsync<long>(
            $"select count(*) from auction.mt_events where type = '{type}' and stream_id like 'round/storm-%'"
        );

    // One thread and bare sockets, so that it is known to the millisecond when each bid had left.
    private List<SentBid> SendAll(Bidder[] bidders, DateTimeOffset deadline)
    {
        const string Body = """{"amount":"1"}""";
        var node = new IPEndPoint(IPAddress.Loopback, bed.Front.Url.Port);
        var connections = Array.ConvertAll(bidders, _ => new Socket(
            node.AddressFamily,
            SocketType.Stream,
            ProtocolType.Tcp
        ));
        foreach (var idle in connections.Where((_, number) => number % OneNewConnectionIn > 0))
        {
            idle.Connect(node);
        }

        List<SentBid> sent = [];
        foreach (var (number, bidder) in bidders.Index())
        {
            var due = deadline - Length + (Length * number / Bids);

            // A sleep of no time would still give the processor away.
            if (due - DateTimeOffset.UtcNow is { TotalMilliseconds: >= 1 } early)
            {
                Thread.Sleep(early);
            }

            var request = Encoding.ASCII.GetBytes(
                $"POST /v1/rounds/storm-{number % Rounds}/bids HTTP/1.1\r\nHost: node\r\nConnection: close\r\n"
                    + $"Authorization: Bearer {bidder.Key}\r\nContent-Length: {Body.Length}\r\n\r\n{Body}"
            );
            var connection = connections[number];
            if (!connection.Connected)
            {
                connection.Connect(node);
            }

            var from = DateTimeOffset.UtcNow;
            connection.Send(request);
            sent.Add(new(connection, from, DateTimeOffset.UtcNow));
        }

        return sent;
    }

    private sealed record SentBid(Socket Connection, DateTimeOffset SentFrom, DateTimeOffset SentBy);
}

using System.Net;
using System.Text;
using AuctionPlatform.Domain;
using AuctionPlatform.Domain.Accounts;
using AuctionPlatform.Server.Access;
using AuctionPlatform.Server.Sharing;
using AuctionPlatform.Server.Tests.Support;
using AuctionPlatform.Testing;

namespace AuctionPlatform.Server.Tests.Sharing;

public sealed class ShareTests(Platform platform) : IAsyncLifetime
{
    private const string OneBid = """{"amount":"1"}""";

    private readonly HttpClient _http = new(new SocketsHttpHandler { UseProxy = false });
    private TestNode _node = null!;

    public async ValueTask InitializeAsync() => _node = await platform.SharedNodeAsync();

    public ValueTask DisposeAsync()
    {
        _http.Dispose();
        return ValueTask.CompletedTask;
    }

    [Fact]
    public async Task Unfinished_bodies_keep_nobody_out_and_are_ended()
    {
        var (greedy, rival) = (await _node.NewBidderAsync(), await _node.NewBidderAsync());
        var bids = $"/v1/rounds/{(await _node.Operator.CreateRoundAsync(TestNode.Round(1))).Id}/bids";
        var held = await Task.WhenAll([
            .. Enumerable.Range(0, 150).Select(_ => UnfinishedRequest.SendAsync(_node.Url, "/sign-in", key: null)),
            .. Enumerable.Range(0, 100).Select(_ => UnfinishedRequest.SendAsync(_node.Url, bids, greedy.Key)),
        ]);
        var ended = held.Select(request => request.StatusLineAsync()).ToList();

        // There are more of each than its caller's share, so these would wait until some had ended, if they took any.
        Assert.Equal(201, (await _node.SendAsync("POST", bids, rival.Key, OneBid)).Status);
        Assert.Equal(201, (await _node.SendAsync("POST", bids, greedy.Key, OneBid)).Status);
        Assert.Equal(200, (await _node.SendAsync("GET", "/sign-in", key: null)).Status);

        Assert.All(await Task.WhenAll(ended), line => Assert.Equal("HTTP/1.1 408 Request Timeout", line));
        Array.ForEach(held, request => request.Dispose());
    }

    [Theory]
    [InlineData("/v1/rounds/any/bids", 64 * 1024, false, "64 kB")]
    [InlineData("/v1/rounds/any/bids", 64 * 1024, true, "64 kB")]
    [InlineData("/sign-in", 16 * 1024, false, "16 kB")]
    [InlineData("/sign-in", 16 * 1024, true, "16 kB")]
    public async Task A_body_is_refused_one_byte_past_its_routes_limit(
        string path,
        int limit,
        bool chunked,
        string words
    )
    {
        var key = (await _node.NewBidderAsync()).Key;

        using var atLimit = await PostAsync(path, key, OneBid.PadRight(limit), chunked);
        using var pastLimit = await PostAsync(path, key, OneBid.PadRight(limit + 1), chunked);

        Assert.Contains(atLimit.StatusCode, (HttpStatusCode[])[HttpStatusCode.NotFound, HttpStatusCode.BadRequest]);
        Assert.Equal(HttpStatusCode.RequestEntityTooLarge, pastLimit.StatusCode);
        Assert.Contains(words, await pastLimit.Content.ReadAsStringAsync(), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task Senders_of_huge_bodies_who_read_only_after_sending_all_get_their_refusals(bool chunked)
    {
        var key = (await _node.NewBidderAsync()).Key;
        var huge = OneBid.PadRight(17 << 20);

        var replies = await Task.WhenAll(
            Enumerable.Range(0, 4).Select(_ => PostAsync("/v1/rounds/any/bids", key, huge, chunked))
        );

        Assert.All(replies, reply => Assert.Equal(HttpStatusCode.RequestEntityTooLarge, reply.StatusCode));
    }

    [Fact]
    public async Task Large_chunked_bodies_take_turns_and_are_read_whole()
    {
        var auction =
            """{"goods":[{"id":"g","weight":1}],""".PadRight(300_000) + """ "bids":[{"bidder":"a","amount":1}]}""";

        var replies = await Task.WhenAll(
            Enumerable.Range(0, 10).Select(_ => PostAsync("/v1/solve", TestNode.OperatorKey, auction, chunked: true))
        );

        Assert.All(replies, reply => Assert.Equal(HttpStatusCode.OK, reply.StatusCode));
    }

    [Fact]
    public async Task Hundreds_of_ordinary_requests_at_once_wait_their_turn_and_none_is_refused()
    {
        var bidder = await _node.NewBidderAsync();
        var ids = Enumerable.Range(0, 150).Select(_ => TestNode.NewId("many")).ToList();

        await AllGiveAsync(201, id =>
            _node.SendAsync(
                "POST",
                "/v1/rounds",
                TestNode.OperatorKey,
                $$"""{"id":"{{id}}","goods":[{"id":"g","weight":1}]}"""
            )
        );
        await Task.WhenAll(
            AllGiveAsync(201, id => _node.SendAsync("POST", $"/v1/rounds/{id}/bids", bidder.Key, OneBid)),
            AllGiveAsync(200, id => _node.SendAsync("GET", $"/v1/rounds/{id}", bidder.Key)),
            AllGiveAsync(200, id => _node.SendAsync("GET", $"/v1/rounds/{id}", TestNode.OperatorKey))
        );

        async Task AllGiveAsync(int status, Func<string, Task<RawReply>> send) =>
            Assert.All(await Task.WhenAll(ids.Select(send)), reply => Assert.Equal(status, reply.Status));
    }

    [Fact]
    public async Task A_list_that_shares_a_wait_still_has_every_write_before_it()
    {
        var bidder = await _node.NewBidderAsync();

        await Task.WhenAll(
            Enumerable
                .Range(0, 20)
                .Select(async place =>
                {
                    await Task.Delay(20 * place);
                    var id = (await _node.Operator.CreateRoundAsync(TestNode.Round(1))).Id;
                    var page = (await _node.SendAsync("GET", $"/v1/rounds?search={id}", bidder.Key)).Json;
                    Assert.Single(page["items"]!.AsArray());
                })
        );
    }

    [Fact]
    public async Task A_key_has_its_share_of_feeds_and_gets_one_back_when_it_leaves()
    {
        var (greedy, rival) = (await _node.NewBidderAsync(), await _node.NewBidderAsync());
        var feeds = await Task.WhenAll(Enumerable.Range(0, 32).Select(_ => FollowAsync(greedy.Key)));
        Assert.All(feeds, feed => Assert.Equal(HttpStatusCode.OK, feed.StatusCode));

        (await _node.SendAsync("GET", "/v1/feed", greedy.Key)).IsProblem(429, "rate_limited", "32 open feeds");
        using var rivals = await FollowAsync(rival.Key);
        Assert.Equal(HttpStatusCode.OK, rivals.StatusCode);

        Array.ForEach(feeds, feed => feed.Dispose());
        await Wait.UntilAsync("the key has a feed again", async () =>
        {
            using var again = await FollowAsync(greedy.Key);
            return again.IsSuccessStatusCode;
        });
    }

    [Fact]
    public async Task No_caller_has_more_than_its_share_of_a_lane_and_no_room_is_lost()
    {
        var (own, whole) = (new Share(2, Waiting: 3), new Share(5, Waiting: 100));
        var lane = new Lane("things", new(whole) { FavoursLightCallers = true }, own);
        var callers = Enumerable.Range(0, 4).Select(id => new Caller(Role.Bidder, $"{id}", new(0))).ToList();
        var random = new Random(1);
        List<(Caller Caller, CancellationTokenSource Leave, Task<Result<LaneLease>> Entry)> present = [];
        for (var step = 0; step < 400; step++)
        {
            if (present.Count > 0 && random.Next(5) < 2)
            {
                await LeaveAsync(random.Next(present.Count));
                continue;
            }

            var caller = callers[random.Next(callers.Count)];
            var hasRoom = present.Count(request => request.Caller == caller) < own.Running + own.Waiting;
            var leave = new CancellationTokenSource();
            var entry = lane.EnterAsync(caller, leave.Token).AsTask();
            Assert.Equal(hasRoom, !(entry.IsCompleted && (await entry).Refused));
            if (hasRoom)
            {
                present.Add((caller, leave, entry));
            }

            var running = present.Where(request => request.Entry.IsCompleted).ToList();
            Assert.InRange(running.Count, 0, whole.Running);
            Assert.All(running.CountBy(request => request.Caller), count =>
                Assert.InRange(count.Value, 1, own.Running)
            );
        }

        while (present.Count > 0)
        {
            await LeaveAsync(0);
        }

        Assert.All(Enumerable.Range(0, whole.Running), place =>
            Assert.True(lane.EnterAsync(callers[place / own.Running], default).AsTask().IsCompletedSuccessfully)
        );

        async Task LeaveAsync(int place)
        {
            var (_, leave, entry) = present[place];
            present.RemoveAt(place);
            await leave.CancelAsync();
            await ((Task)entry).ConfigureAwait(
                ConfigureAwaitOptions.SuppressThrowing | ConfigureAwaitOptions.ContinueOnCapturedContext
            );
            if (entry.IsCompletedSuccessfully)
            {
                (await entry).Value!.Dispose();
            }

            leave.Dispose();
        }
    }

    private async Task<HttpResponseMessage> FollowAsync(string key)
    {
        using var request = new HttpRequestMessage(HttpMethod.Get, new Uri(_node.Url, "/v1/feed"));
        request.Headers.Authorization = new("Bearer", key);
        return await _http.SendAsync(request, HttpCompletionOption.ResponseHeadersRead);
    }

    private async Task<HttpResponseMessage> PostAsync(string path, string key, string body, bool chunked)
    {
        using var request = new HttpRequestMessage(HttpMethod.Post, new Uri(_node.Url, path));
        request.Headers.Authorization = new("Bearer", key);
        request.Headers.TransferEncodingChunked = chunked;
        request.Content = new StringContent(body, Encoding.UTF8, "application/json");
        return await _http.SendAsync(request);
    }
}

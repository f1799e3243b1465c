using System.Text.Json;
using AuctionPlatform.Client;

namespace AuctionPlatform.Server.Tests.Contract;

public sealed class ReplyTests
{
    [Theory]
    [InlineData("""{"checkpoint":"","entries":[null]}""")]
    [InlineData("""{"checkpoint":"","entries":[{"index":0,"entry":"","proof":[null]}]}""")]
    public async Task A_null_in_a_list_is_refused_before_any_check_meets_it(string reply)
    {
        using var http = new HttpClient(new Answering(reply));
        var client = new AuctionClient(new("http://127.0.0.1"), key: null, http);

        await Assert.ThrowsAsync<JsonException>(() => client.GetSignedTermsAsync("spring"));
    }

    private sealed class Answering(string reply) : HttpMessageHandler
    {
        protected override Task<HttpResponseMessage> SendAsync(
            HttpRequestMessage request,
            CancellationToken cancellationToken
        ) => Task.FromResult(new HttpResponseMessage { Content = new StringContent(reply) });
    }
}

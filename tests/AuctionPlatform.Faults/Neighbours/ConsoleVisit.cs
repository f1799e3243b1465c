using System.Net;

namespace AuctionPlatform.Faults.Neighbours;

/// <summary>A person's steps in the console, with cookies of its own. A step that fails throws.</summary>
internal sealed class ConsoleVisit(Uri node) : IDisposable
{
    private readonly HttpClient _http = new(new SocketsHttpHandler { UseProxy = false }) { BaseAddress = node };

    /// <summary>It ends on the first page.</summary>
    public async Task SignInAsync(string key) =>
        await PostAsync("/sign-in", await ShowAsync("/sign-in"), new() { ["key"] = key });

    public Task<string> ShowAsync(string path) => _http.GetStringAsync(path);

    /// <summary>From the round's page to the one that confirms the bid.</summary>
    public async Task BidAsync(string round)
    {
        var form = await ShowAsync($"/rounds/{round}");
        var confirmation = await PostAsync(
            $"/rounds/{round}/bid",
            form,
            new() { ["amount"] = "2", ["confirmed"] = "2" }
        );
        if (!confirmation.Contains("receipt.json", StringComparison.Ordinal))
        {
            throw new HttpRequestException("The page confirms no bid.", inner: null, HttpStatusCode.OK);
        }
    }

    public void Dispose() => _http.Dispose();

    private async Task<string> PostAsync(string path, string page, Dictionary<string, string> fields)
    {
        fields["token"] = Flooder.Token().Match(page).Groups[1].Value;
        using var form = new FormUrlEncodedContent(fields);
        using var reply = await _http.PostAsync(path, form);
        return await reply.EnsureSuccessStatusCode().Content.ReadAsStringAsync();
    }
}

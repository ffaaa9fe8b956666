"""Learns how travellers weigh time against fares, from the trips that they made, by gradient steps through the plan."""
import elpis.torch
import torch

torch.manual_seed(0)
torch.set_default_dtype(torch.float64)
homes, sites = torch.rand(40, 2), torch.rand(25, 2)
minutes = 60 * torch.cdist(homes, sites)
fares = minutes / 20 + 3 * torch.rand(40, 25)
workers, jobs = torch.full((40,), 250.0), torch.full((25,), 400.0)


def trips(weights: torch.Tensor) -> torch.Tensor:
    plan: torch.Tensor = elpis.torch.transport(weights[0] * minutes + weights[1] * fares, workers, jobs, alpha=1)
    return plan


true = torch.tensor([0.12, 0.8])
observed = trips(true)

# The two weights differ in size, so the steps are taken in their logarithms.
logs = torch.log(torch.tensor([0.03, 0.1])).requires_grad_()
optimiser = torch.optim.SGD([logs], lr=1, momentum=0.5)
for step in range(100):
    optimiser.zero_grad()
    loss = -(observed * trips(logs.exp()).log()).sum() / observed.sum()
    loss.backward()
    optimiser.step()

learned = logs.detach().exp()
print(f"a minute weighs {learned[0]:.4f} and a unit of fare {learned[1]:.4f}; the truth is {true.tolist()}")
